let M = 7
let A = 2
let B = 3
title: A remainder of two inputs
inputs: x = {A % M}, y = {B % M}
outputs: 1, says1
predicate: {A} x + {B} y ≡ 1 (mod {M})

add: {a}, {b} -> {(a + b) % M}, says{(a + b) % M = 1} for a in 0..M-1, b in a..M-1
inform: {a}, says{a != 1} -> {a}, says{a = 1} for a in 0..M-1
