# Uses the router on the given port as an application would.
require 'dalli'

def same(actual, expected)
  raise "#{actual.inspect} is not #{expected.inspect}" unless actual == expected
end

client = Dalli::Client.new("127.0.0.1:#{ARGV[0]}", socket_timeout: 60)
items = (0...300).to_h { |i| ["k#{i}", { n: i }] }.merge('a key with spaces' => 'café')

same client.version.values, ['1.6.18']
client.multi { items.each { |key, value| client.set(key, value, 100) } } # Quiet commands.
same client.get_multi(*items.keys, 'none'), items
same client.add('k1', 'x'), false
client.replace('none', 'x')
same client.get('none'), nil
same client.fetch('computed') { 42 }, 42
same client.fetch('computed') { 43 }, 42

same client.cas('k1') { |old| old.merge(m: 1) }.positive?, true
same client.gat('k1', 100), { n: 1, m: 1 }
_, cas = client.get_cas('k2')
newer = client.set_cas('k2', 'swapped', cas)
same client.set_cas('k2', 'late', cas), false
same client.delete_cas('k2', newer), true

client.set('raw', 'a', 0, raw: true)
client.append('raw', 'b')
same client.get('raw', raw: true), 'ab'
same client.touch('raw', 100), true
same [client.incr('count', 1, 0, 5), client.incr('count', 10), client.decr('count', 100), client.incr('none')],
     [5, 15, 0, nil]
same client.stats.values.first.key?('uptime'), true
client.flush
same client.get('k3'), nil
puts 'ok'
