"""Where the games come from.

climbing   the search: from the `starts`, by `mutations`, within a `budget`
attack     the order in which `check` searches, from short games to long
steering   in continuous time, plays the best games again in smaller steps
beam       dynamic programming over the lead of one group
built_in   the library's adversaries
contract   what any rule must do, whatever its bound
shrinking  makes a counterexample shorter
"""
