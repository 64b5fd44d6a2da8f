package dev.lookaside.demo.store;

import java.time.Instant;
import org.springframework.data.annotation.Id;
import org.springframework.data.relational.core.mapping.Table;

@Table("posts")
public record Post(@Id long id, long authorId, String body, Instant createdAt) {}
