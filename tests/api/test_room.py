"""The bound on the bodies in flight."""

import asyncio

import pytest
from fastapi import HTTPException

from app.api.room import FREE_BYTES, Room


def test_a_large_body_waits_while_the_room_is_full_and_a_small_one_does_not():
    async def scenario():
        room = Room(100, patience=60)
        with room.claim() as waiting, room.claim() as small:
            with room.claim() as first, room.claim() as overdrawing:
                await first.grow(FREE_BYTES + 100)
                await overdrawing.grow(FREE_BYTES + 50)
                growing = asyncio.create_task(waiting.grow(FREE_BYTES + 1))
                await small.grow(FREE_BYTES)
                await asyncio.sleep(0)
                assert not growing.done()
            await growing
            assert (waiting.taken, small.taken) == (1, 0)

    asyncio.run(scenario())


def test_a_body_that_finds_no_room_in_time_is_a_429():
    async def scenario():
        room = Room(100, patience=0)
        with room.claim() as first, room.claim() as second:
            await first.grow(FREE_BYTES + 101)
            await second.grow(FREE_BYTES + 1)

    with pytest.raises(HTTPException, match="429"):
        asyncio.run(scenario())


def test_bodies_that_are_half_read_do_not_wait_for_each_other_for_ever():
    async def receive(room):
        with room.claim() as claim:
            for _ in range(10):
                await claim.grow(FREE_BYTES)
                await asyncio.sleep(0)
            return claim.taken

    async def scenario():
        room = Room(10 * FREE_BYTES, patience=60)
        return await asyncio.gather(*(receive(room) for _ in range(10)))

    assert asyncio.run(scenario()) == [9 * FREE_BYTES] * 10
