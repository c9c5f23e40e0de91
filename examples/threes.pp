# Is x a multiple of 3? Agents leave in threes, and a leader keeps track of
# whether any are left. The 4-way rule can be lowered to 2-way rules.
format: 1
title: Multiples of three
inputs: x
leaders: none_left
outputs: none_left, yes
predicate: x % 3 = 0
start: x = 9

notice: none_left, x -> some_left, x
remove: some_left + 3x -> none_left + 3yes
tell: none_left, no -> none_left, yes
tell: some_left, yes -> some_left, no
