"""Our bars keep out of the way of the caller's."""

import threading

import pytest
from tqdm import tqdm

from netalliance.model.progress import bar


@pytest.mark.parametrize("own_lock", [False, True])
@pytest.mark.parametrize("shown", [False, True])
def test_only_a_shown_bar_touches_the_list_of_bars_and_only_under_its_lock(
    shown, own_lock, monkeypatch
):
    lock = threading.RLock() if own_lock else tqdm.get_lock()
    monkeypatch.setattr(tqdm, "_lock", lock, raising=False)
    made = []
    thread = threading.Thread(target=lambda: made.append(bar(shown, "work")))
    with lock:
        thread.start()
        thread.join(0.1 if shown else 60)
        assert thread.is_alive() == shown
    thread.join()
    with made[0]:
        assert any(other is made[0] for other in tqdm._instances) == shown
