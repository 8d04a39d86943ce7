"""Stand-ins for what a program calls: a remote service, and a library that keeps whatever it has loaded."""
import os
import time

HANG = 10
kept = []


def look_up(keys, seconds=0.005):
    """A call takes as long for one key as for a column of them."""
    time.sleep(seconds)
    return keys % 7


def is_first_call(folder, key):
    """A retried task may get another Python worker, so the calls are noted in files."""
    try:
        os.mkdir(f"{folder}/{key}")
        return True
    except FileExistsError:
        return False


def look_up_or_fail(key, folder):
    if key % 100 == 90 and is_first_call(folder, key):
        raise TimeoutError("The registry did not answer")
    return look_up(key, 0.02)


def look_up_or_hang(key, folder, timeout=HANG):
    if key == 333 and is_first_call(folder, key):
        time.sleep(timeout)
        if timeout < HANG:
            raise TimeoutError("The registry did not answer")
    return look_up(key, 0.02)


def read_photo(key):
    """Keeps 6 MiB for each photo, for as long as its Python worker lives."""
    kept.append(b"x" * 6 * 2**20)
    return look_up(key, 0.08)
