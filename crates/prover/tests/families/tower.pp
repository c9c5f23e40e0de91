# Of two birds on one floor, one climbs. The top floor is reached only if every floor has a bird.
let N = 10
title: Tower of {N}
inputs: x = 1
outputs: {N}
predicate: x >= {N}

climb: {k}, {k} -> {k}, {k + 1} for k in 1..N-1
spread: {N}, {k} -> {N}, {N} for k in 1..N-1
