"""Writes the example tables: a wide one, a long one and a hub. Every number is made up."""

from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent


def synthetic_forecasts(days: int = 240) -> pd.DataFrame:
    """Daily demand, and five forecasters of it."""
    rng, day = np.random.default_rng(0), np.arange(days)
    expected = 500 + 60 * np.sin(2 * np.pi * day / 180) - 25 * (day % 7 >= 5)
    demand = expected + rng.normal(0, 6, days)
    table = pd.DataFrame(
        {
            "demand": demand,
            "optimist": expected + 22 + rng.normal(0, 6, days),
            "pessimist": expected - 12 + rng.normal(0, 6, days),
            "noisy": expected + rng.normal(0, 30, days),
            "drifting": expected + np.maximum(day - 100, 0) * 0.8 + rng.normal(0, 4, days),
            "yesterday": np.r_[np.nan, demand[:-1]],
        },
        pd.date_range("2025-01-06", periods=days, name="date"),
    )
    table.iloc[-1, 0] = np.nan  # tomorrow
    return table.round(1)


def synthetic_backtest(days: int = 40) -> pd.DataFrame:
    """Three models' forecasts of sales, one and three days ahead."""
    rng, rows = np.random.default_rng(1), []
    for date in pd.date_range("2025-03-01", periods=days):
        sales = round(rng.normal(200, 20))
        for horizon in (1, 3):
            origin = date - pd.Timedelta(days=horizon)
            for model, bias, noise in [("arima", 4, 3), ("ets", -6, 4), ("naive", 0, 15)]:
                forecast = round(sales + rng.normal(bias, noise * horizon**0.5), 1)
                rows.append((origin, date, horizon, model, forecast, sales))
    return pd.DataFrame(rows, columns=["origin", "date", "horizon", "model", "forecast", "sales"])


def write_hub(folder: Path, weeks: int = 20) -> None:
    """Three teams' quantiles of weekly admissions, in the layout of hubverse."""
    rng = np.random.default_rng(2)
    dates = pd.date_range("2025-01-04", periods=weeks, freq="7D")
    admissions = (300 + 150 * np.sin(np.arange(weeks) / 4) + rng.normal(0, 10, weeks)).round()
    task = {"target_end_date": dates, "location": "01"}
    folder.mkdir(exist_ok=True)
    truth = pd.DataFrame(task | {"oracle_value": admissions})
    truth.to_csv(folder / "oracle-output.csv", index=False)
    for team, bias, noise in [("north", 10, 10), ("south", -25, 15), ("west", 5, 40)]:
        centre = admissions + rng.normal(bias, noise, weeks)
        common = {"reference_date": dates - pd.Timedelta(weeks=1), "horizon": 1, **task}
        parts = [
            pd.DataFrame(common).assign(
                output_type="quantile", output_type_id=level, value=(centre + z * noise).round()
            )
            for level, z in [(0.1, -1.28), (0.5, 0), (0.9, 1.28)]
        ]
        own = folder / "model-output" / team
        own.mkdir(parents=True, exist_ok=True)
        pd.concat(parts).to_csv(own / "forecasts.csv", index=False)


if __name__ == "__main__":
    synthetic_forecasts().to_csv(HERE / "synthetic_forecasts.csv")
    synthetic_backtest().to_csv(HERE / "synthetic_backtest.csv", index=False)
    write_hub(HERE / "synthetic_hub")
