# %% [markdown]
# # 5. Can it combine my forecasts?
#
# You have several forecasts of the same thing, and the outcomes so far. Each forecaster is an
# expert, and a low loss is a high gain. Real losses do not lie in $[-1, 1]$, so we use a
# **scale-free** form of the paper's rule, which learns their size as it goes. That form is ours;
# [its proof](../docs/scale-free.md) is short, and checked in Coq.

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.paper.notebook import built, say, show, show_figure, show_table, use_style
from continuous_experts.paper.style import GREY, Page, colour

use_style()
results = built()

# %% [markdown]
# ## One call
#
# Five pollsters' approval ratings are to match FiveThirtyEight's own. FiveThirtyEight compiled the
# data, and it ships in the river package. Each row is predicted before its outcome is seen.
# Name the experts and the dates, so that nothing has to be guessed.

# %%
polls = results.one("experiments/polls")
forecasts, target = polls.forecast.to_pandas(), polls.outcome.to_pandas()
columns = {
    "experts": ["gallup", "ipsos", "morning_consult", "rasmussen", "you_gov"],
    "date": "t",
}
result = ce.combine(forecasts, target, **columns)

errors = np.sqrt((forecasts.sub(target, axis=0) ** 2).mean())
say(
    f"The combination's RMSE is {np.sqrt(float(result.loss.mean())):.3f}. The best pollster in "
    f"hindsight, `{errors.idxmin()}`, has {errors.min():.3f}."
)
show_figure("polls")

# %% [markdown]
# The dashed line is a guarantee in your own units, and it assumes nothing about the data. It covers
# the worst case, so on ordinary data it is loose. Other algorithms can do better on a given table:

# %%
show_table("polls")

# %% [markdown]
# ## Was the backtest honest?
#
# So far each row has learnt from the row just before it. If your outcomes arrive late, or you
# forecast a month at a time, that score was never within reach. Say what was known when. The
# guarantee then holds for the predictions as you would have issued them.

# %%
timings = {"at once": {}, "30 rows late": {"delay": 30}, "in blocks of 30": {"block": 30}}
for title, timing in timings.items():
    loss = ce.combine(forecasts, target, **columns, **timing).loss
    say(f"With outcomes known {title}, RMSE is {np.sqrt(float(loss.mean())):.3f}.")
mean = np.sqrt(((forecasts.mean(axis=1) - target) ** 2).mean())
say(f"The plain mean needs no outcomes, and has {mean:.3f}.")

# %% [markdown]
# ## Real tables have holes and typing errors
#
# Here one pollster falls silent for a while, and one cell is typed a thousand times too large. The
# row with that cell gets a wild prediction. What matters is that the later rows recover.

# %%
damaged = forecasts.copy()
damaged.iloc[300:450, 0] = np.nan
damaged.iloc[100, 1] *= 1000
after = ce.combine(damaged, target, **columns)

figure, panels = Page().panels(2)
for axes, column, title in zip(panels, (0, 1), ("falls silent", "is mistyped"), strict=True):
    axes.plot(result.weights[:, column], color=GREY, label="clean")
    axes.plot(after.weights[:, column], color=colour(after.algorithm), label="damaged", lw=0.8)
    axes.set(xlabel="row", ylabel="weight", title=f"The pollster who {title}")
panels[0].legend()
show(figure)
clean, hurt = (np.sqrt(float(run.loss[101:].mean())) for run in (result, after))
say(f"On the rows after the typing error, RMSE goes from {clean:.3f} to {hurt:.3f}.")

# %% [markdown]
# ## Try it
#
# A row with no outcome gets a prediction and teaches nothing: that is how to forecast tomorrow.
# Change `tau`, the share of outcomes that should fall below the forecast. Extreme values are out of
# reach: why? Then put in a table of your own, from `pandas.read_csv`.

# %%
known = target.copy()
known.iloc[-1] = np.nan
result = ce.combine(forecasts, known, **columns, loss="pinball", tau=0.9)
below = float((result.outcome < result.prediction)[:-1].mean())
say(f"The last row's forecast is {float(result.prediction[-1]):.2f}.")
say(f"So far, {below:.0%} of the outcomes fell below the forecast.")
