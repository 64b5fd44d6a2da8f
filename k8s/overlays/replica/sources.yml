# One for each shard's replica in this region. With the master here, a delete could arrive before its row.
invalidator:
  sources:
    - name: shard0
      url: "jdbc:mysql://mysql.west.example.com:3306/app?sslMode=VERIFY_IDENTITY"
      user: cdc
      password: "${DB_PASSWORD}"
