<?php
// Uses the router on the given port as an application would, by the given protocol.

function same($actual, $expected): void
{
    if ($actual !== $expected) {
        throw new Exception(var_export($actual, true) . ' is not ' . var_export($expected, true));
    }
}

$binary = $argv[2] === 'binary';
$client = new Memcached();
$client->setOptions([
    Memcached::OPT_BINARY_PROTOCOL => $binary,
    Memcached::OPT_TCP_NODELAY => true,
    Memcached::OPT_POLL_TIMEOUT => 60000,
]);
$client->addServer('127.0.0.1', (int) $argv[1]);

same(array_values($client->getVersion()), ['1.6.18']);
same(array_values($client->getStats())[0]['curr_connections'], 1);

$items = [];
for ($i = 0; $i < 300; $i++) {
    $items["k$i"] = ['n' => $i];
}
$items['compressed'] = str_repeat('long ', 10000);
same($client->setMulti($items, 100), true);
same($client->getMulti([...array_keys($items), 'none']), $items);
same($client->get('none'), false);
same($client->getResultCode(), Memcached::RES_NOTFOUND);
same($client->add('k1', 'x'), false);
same($client->replace('none', 'x'), false);

$cas = $client->get('k1', null, Memcached::GET_EXTENDED)['cas'];
same($client->cas($cas, 'k1', 'swapped'), true);
same($client->cas($cas, 'k1', 'late'), false);
same($client->getResultCode(), Memcached::RES_DATA_EXISTS);
$client->setOption(Memcached::OPT_COMPRESSION, false);
same($client->append('k1', '!'), true);
same($client->touch('k1', 100), true);
same($client->get('k1'), 'swapped!');

same($binary ? $client->increment('count', 1, 5) === 5 : $client->set('count', 5), true);
same([$client->increment('count', 10), $client->decrement('count', 100)], [15, 0]);
same([$client->delete('k1'), $client->delete('k1')], [true, false]);
same($client->flush(), true);
same($client->get('k3'), false);
echo "ok\n";
