"""Small vertex programs that several tests share."""


async def smallest_id(node):
    best = node.id
    for _ in range(20):
        node.broadcast(best)
        for _, value in await node.next_round():
            best = min(best, value)
    return best


async def chatter(node):
    """Uses every way to send and to wait, at random, and returns all that it heard and when."""
    heard = []
    while node.round < 12:
        for _ in range(node.random.randrange(3)):
            some = node.random.sample(node.neighbors, node.random.randint(0, len(node.neighbors)))
            node.send(some, node.random.randrange(999), step="some")
        if node.random.random() < 0.3:
            node.broadcast((node.round, b"x"), step="all")
        if node.random.random() < 0.1:
            break
        wait = node.random.choice([1, 1, 4])
        heard.append((await node.next_mail(until=node.round + wait), node.round))
    return heard


async def forever(node):
    while True:
        node.broadcast(0)
        await node.next_round()
