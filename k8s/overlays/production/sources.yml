# One for each shard's master.
invalidator:
  sources:
    - name: shard0
      url: "jdbc:mysql://mysql.east.example.com:3306/app?sslMode=VERIFY_IDENTITY"
      user: cdc
      password: "${DB_PASSWORD}"
