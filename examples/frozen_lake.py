"""An LTL mission on Gymnasium's FrozenLake: compute the best strategy, and play it on the real ice.

    S . . K      Fetch the key, open the chest with it, and then reach the goal.
    . H . H      A step goes where it is aimed only one time in three,
    . . . H      and a hole or the goal ends the episode.
    H C . G

Run it as `python examples/frozen_lake.py [EPISODES]`. It needs `pip install gymnasium`.
"""

import sys
from typing import Any

import gymnasium

import dgrw

MISSION = 'Pmax=? [ (G !"hole") & (F ("key" & (F ("chest" & (F "goal"))))) ]'
KEY, CHEST, GOAL = 3, 13, 15


def plan(lake: Any) -> dgrw.Result:
    def labels(state: int) -> dict[str, bool]:
        is_hole = lake.desc.flat[state] == b"H"
        return {
            "hole": is_hole,
            "key": state == KEY,
            "chest": state == CHEST,
            "goal": state == GOAL,
        }

    return dgrw.from_table(lake.P, labels, initial=0).check(MISSION, strategy=True)


def succeeds(env: gymnasium.Env[int, Any], strategy: dgrw.Strategy, seed: int) -> bool:
    """Plays one episode, and judges it by the tiles that it has passed."""
    player, to_visit = strategy.play(), [KEY, CHEST, GOAL]
    state, _ = env.reset(seed=seed)
    is_over = False
    while not is_over:
        state, _, is_over, _, _ = env.step(player.step(state))
        if state == to_visit[0]:
            to_visit.pop(0)
    return not to_visit


def main(episodes: int) -> None:
    # The mission has no deadline, so the episodes get none.
    env = gymnasium.make("FrozenLake-v1", map_name="4x4", is_slippery=True, max_episode_steps=-1)
    result = plan(env.unwrapped)
    assert result.strategy is not None
    print(f"computed: {result.value:.4f} (between {result.lower} and {result.upper})")
    wins = sum(succeeds(env, result.strategy, seed) for seed in range(episodes))
    print(f"played:   {wins / episodes:.4f} ({wins} of {episodes} episodes)")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
