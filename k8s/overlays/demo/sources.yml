# The overlay's own MySQL.
invalidator:
  sources:
    - name: shard0
      url: "jdbc:mysql://mysql-0.mysql:3306/app"
      user: cdc
      password: "${DB_PASSWORD}"
