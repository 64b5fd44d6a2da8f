package dev.lookaside.demo.store;

import org.springframework.data.annotation.Id;
import org.springframework.data.relational.core.mapping.Table;

@Table("users")
public record User(@Id long id, String handle) {}
