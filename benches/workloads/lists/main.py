from collections.abc import Callable

List = tuple[int, "List"] | None


def upto(n: int, tail: List) -> List:
    return tail if n == 0 else upto(n - 1, (n, tail))


def each(f: Callable[[int], int], xs: List) -> List:
    return None if xs is None else (f(xs[0]), each(f, xs[1]))


def fold(f: Callable[[int, int], int], total: int, xs: List) -> int:
    return total if xs is None else fold(f, f(total, xs[0]), xs[1])


def rounds(n: int) -> int:
    total = 0
    for i in range(n, 0, -1):
        total = fold(lambda a, b: a + b, total, each(lambda x: x + i, upto(50, None)))  # noqa: B023
    return total


print(rounds(30000))
