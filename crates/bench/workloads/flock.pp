# At least 100 birds: 101 states, and a rule for nearly every pair of them.
let C = 100
inputs: s1
s{a}, s{b} -> s0, s{a + b} for a in 1..C, b in a..C if a + b < C
s{a}, s{b} -> s{C}, s{C} for a in 0..C-1, b in a..C if a + b >= C
