"""`circle`, compiled, on positions that are integer multiples of 2^−62.

A sum of positions is kept as two sums, of their high and their low 31 bits, so it is exact for any n
below 2^31 and cannot drift. The forward map has no rounding at all; the inverse rounds each new base once.
"""

from typing import Any

from geom.compiling import entry, inlined

Array = Any
ONE = 1 << 62
_HALF_BITS = 31
_LOW = (1 << _HALF_BITS) - 1


@inlined
def _take(counts: Array, rank: int) -> int:
    """Remove the index of a given rank, and return it. counts[v] is the size of node v's left half."""
    node, size = 1, len(counts)
    while node < size:
        left = counts[node]
        goes_right = rank >= left
        counts[node] = left - 1 + goes_right
        rank -= left * goes_right
        node = 2 * node + goes_right
    return node - size


@entry
def forward(
    positions: Array, anchors: Array, full: Array, counts: Array, state: Array, images: Array, slabs: Array
) -> None:
    """Map rows of rising positions. Several rows advance together, which hides each one's latency.

    `full` is the tree of counts with every index present; `slabs` has no rows if they are not wanted.
    """
    rows, n = positions.shape
    highs, lows, bases, belows = state[0], state[1], state[2], state[3]
    for first in range(0, rows, len(counts)):
        together = min(len(counts), rows - first)
        for i in range(together):
            high = low = 0
            for j in range(n):
                high += positions[first + i, j] >> _HALF_BITS
                low += positions[first + i, j] & _LOW
            highs[i], lows[i], bases[i], belows[i] = high, low, 0, 0
            for node in range(len(full)):
                counts[i, node] = full[node]
        for k in range(n, 0, -1):
            for i in range(together):
                low = lows[i] - k * (bases[i] & _LOW)
                high = (
                    highs[i] - k * (bases[i] >> _HALF_BITS) + (belows[i] << _HALF_BITS) + (low >> _HALF_BITS)
                )
                slab = min(high >> _HALF_BITS, k - 1)
                images[first + i, k - 1] = (
                    ((high - (slab << _HALF_BITS)) << _HALF_BITS) | (low & _LOW)
                ) / ONE
                if len(slabs):
                    slabs[first + i, n - k] = slab
                rank = belows[i] - slab + anchors[k - 1]
                belows[i] = rank + k * (rank < 0) - k * (rank >= k)
            for i in range(together):
                base = bases[i] = positions[first + i, _take(counts[i], belows[i])]
                highs[i] -= base >> _HALF_BITS
                lows[i] -= base & _LOW


@inlined
def _count_in(counts: Array, bucket: int) -> int:
    """Count one more key in a bucket of a tree like `_take`'s, and return how many lower buckets hold."""
    node, less = bucket + len(counts), 0
    while node > 1:
        side, node = node & 1, node >> 1
        less += counts[node] * side
        counts[node] += 1 - side
    return less


@inlined
def _insert(keys: Array, links: Array, root: int, new: int, bit: int) -> int:
    """Put node `new` into a digital search tree, and return how many of its keys are less than the new one.

    links[v] is (left, right, keys on the left, copies of v's key). Each level branches on the next lower
    bit, so no path is longer than 63 nodes, whatever the keys.
    """
    key, node, less, placed = keys[new], root, 0, False
    while node:
        less += links[node, 3] * (keys[node] < key)
        if not placed and keys[node] == key:
            links[node, 3] += 1
            placed = True
        side = (key >> max(bit, 0)) & 1
        less += links[node, 2] * side
        child = links[node, side]
        if not placed:
            links[node, 2] += 1 - side
            links[node, side] = child if child else new
        node, bit = child, bit - 1
    return less


@entry
def inverse(
    images: Array, anchors: Array, buckets: Array, keys: Array, links: Array, positions: Array
) -> None:
    """Map rows of y in [0, 1] to positions, unsorted. Positions are ranked in buckets by their top bits."""
    rows, n = images.shape
    counts, roots, shift = buckets[0], buckets[1], 62
    while 1 << (62 - shift) < len(counts):
        shift -= 1
    for i in range(rows):
        for bucket in range(len(counts)):
            counts[bucket] = roots[bucket] = 0
        high = low = base = 0
        for k in range(1, n + 1):
            keys[k], bucket = base, base >> shift
            links[k, 0], links[k, 1], links[k, 2], links[k, 3] = 0, 0, 0, 1
            below = _count_in(counts, bucket) + _insert(keys, links, roots[bucket], k, shift - 1)
            roots[bucket] = roots[bucket] if roots[bucket] else k
            high, low = high + (base >> _HALF_BITS), low + (base & _LOW)
            y = int(images[i, k - 1] * ONE)
            quotient, rest = divmod(high - (y >> _HALF_BITS) + ((below - anchors[k - 1]) << _HALF_BITS), k)
            base = (((quotient & _LOW) << _HALF_BITS) + ((rest << _HALF_BITS) + low - (y & _LOW)) // k) & (
                ONE - 1
            )
        for j in range(n):
            positions[i, j] = (keys[j + 1] - base) & (ONE - 1)


@entry
def to_positions(points: Array, shear: float, stretch: float, slack: float, positions: Array) -> int:
    """λ = (x − shear·Σx)·stretch, rising and clamped. Returns the first row far off the simplex, or −1."""
    rows, n = points.shape
    for i in range(rows):
        total = lost = 0.0
        for j in range(n if shear else 0):  # Kahan's sum
            term = points[i, j] - lost
            lost, total = (total + term - total) - term, total + term
        floor, inside = 0.0, True
        for j in range(n):
            value = (points[i, n - 1 - j] - shear * total) * stretch
            inside &= (value >= floor - slack) & (value <= 1 + slack)
            floor = value if value > floor else floor
            positions[i, j] = int(min(floor, 1.0) * ONE)
        if not inside:
            return i
    return -1
