"""The paper's rule as a tool, for combining forecasts.

reading      turns any table of forecasts into one tidy `Table`, and checks the result
combination  plays the rule on it: `combine` and `Combiner`
cli          the command line, and the state that it keeps between runs
"""
