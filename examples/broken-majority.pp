# Majority with a mistake: nothing settles a tie. The checker finds it at x = y.
# To mend it, add the rule  tie: yes, no -> yes, yes
format: 1
title: Majority, broken
inputs: x = Yes, y = No
outputs: Yes, yes
predicate: x >= y
start: x = 2, y = 2

cancel: Yes, No -> yes, no
persuade: Yes, no -> Yes, yes
persuade: No, yes -> No, no
