package dev.lookaside.demo.store;

import org.springframework.data.annotation.Id;
import org.springframework.data.relational.core.mapping.Table;

@Table("profiles")
public record Profile(@Id long userId, String displayName, String bio) {}
