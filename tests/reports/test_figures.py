"""Figures with fixed margins keep all their labels inside the picture."""

import pytest

from spawnest.plot_style import label_fish, label_seasons, new_figure, room_for


@pytest.mark.parametrize("fish", [3, 2e7])
def test_the_labels_fit_within_the_margins(fish):
    figure = new_figure(7.5, 3.1, (room_for(fish), 0.15, 0.5, 0.35))
    axes = figure.subplots()
    axes.set(ylabel="Fish", ylim=(0, fish))
    label_seasons(axes, [2020, 2024])
    label_fish(axes.yaxis)
    figure.draw_without_rendering()
    drawn = figure.get_tightbbox()
    assert 0 <= drawn.x0 < drawn.x1 <= 7.5
    assert 0 <= drawn.y0 < drawn.y1 <= 3.1
