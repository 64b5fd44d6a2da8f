# The demo's keys, for the invalidator. They make a write from a console or a migration invalidate too.
invalidator:
  rules:
    - { table: users, keys: ["user:{id}"] }
    - { table: profiles, keys: ["profile:{user_id}"] }
    - { table: posts, keys: ["post:{author_id}:{id}", "timeline:{author_id}"] }
    - { table: follows, keys: ["follows:{follower_id}"] }
