# Your tables, and the keys that a changed row invalidates. Every region needs the same rules.
invalidator:
  rules:
    - { table: users, keys: ["user:{id}"] }
