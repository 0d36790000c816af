"""Random and perturbed sequences. A guess must predict the terms that were held back."""

import random
from collections import Counter

from sage.all import QQ, ZZ, binomial, factorial, primes_first_n

from sage_klein import NotFoundError, generating_function

HELD_BACK = 12
# Random digits from 0 to 2 sometimes follow a rule by chance, such as ten equal ones in a row, and
# no guesser can know that. This share of all cases may end in a guess that such digits mislead.
MAX_MISLED = 0.002
KNOWN = [
    lambda n: binomial(2 * n, n) / (n + 1),
    lambda n: sum(binomial(n, k) ** 3 for k in range(n + 1)),
    lambda n: sum((-1) ** k * factorial(n) / factorial(k) for k in range(n + 1)),
    lambda n: sum(binomial(n - k, k) for k in range(n // 2 + 1)),
    lambda n: n**2 + 1,
    lambda n: binomial(n, n // 2),
    lambda n: n % 3,
]


def _of_a_recurrence(rng, count):
    rows = [QQ["n"]([rng.randint(-3, 3), rng.randint(1, 3)]) for _ in range(rng.randint(1, 3))]
    terms = [QQ(rng.randint(1, 5)) for _ in rows]
    while len(terms) < count:
        n = len(terms)
        terms.append(sum(row(n) * terms[-1 - j] for j, row in enumerate(rows)))
    return terms


def _at_random(rng, count):
    """Return terms, and whether they are made of random digits that may mislead a guess."""
    top = rng.choice([1, 2, 9, 1000, 10**9])
    style = rng.randrange(4)
    if style == 0:
        return primes_first_n(2000 + count)[(start := rng.randrange(2000)) : start + count], False
    terms = [ZZ(rng.randint(0, top)) for _ in range(count)]
    if style == 1:
        terms = [sum(terms[: n + 1]) for n in range(count)]
    elif style == 3:
        terms = [t + 3**n for n, t in enumerate(terms)]
    return terms, top <= 2


def try_sequence(seed):
    rng = random.Random(seed)
    given = rng.randint(16, 40) * (10 if rng.random() < 0.1 else 1)
    count = given + HELD_BACK
    may_mislead = False
    if seed % 2:
        terms, may_mislead = _at_random(rng, count)
    else:
        term = rng.choice(KNOWN)
        known = [QQ(term(ZZ(n))) for n in range(count)]
        terms = known if seed % 4 else _of_a_recurrence(rng, count)
        terms[rng.randrange(given)] += rng.choice([-1, 1, 10])
    try:
        found = generating_function(terms[:given])
    except NotFoundError:
        return Counter(refused=1)
    predicted = found.terms(count)
    assert predicted[:given] == terms[:given], terms[:given]
    if may_mislead and predicted != terms:
        return Counter(misled=1)
    assert predicted == terms, terms[:given]
    return Counter(right=1)
