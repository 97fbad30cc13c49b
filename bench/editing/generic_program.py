"""Writes a program of generic code."""

from pathlib import Path

MAIN = """\
#include <moot/algorithm.moot>
#include <moot/vec.moot>

protocoltype Priced;
double PRICE(Priced item);

any+ larger(any+ a, any+ b) { return a < b ? b : a; }

int main() {
  double total = 0;
%s  return total > 0 ? 0 : 1;
}
"""

# Each copy has types of its own, and uses the shared protocol and the library.
MODULE = """\
// Stock of kind @.
struct Item@ {
  int count@;
  double cost;
};

struct Offer@ {
  int count@;
  double cost;
  float rebate;
};

double PRICE(Item@+ item) { return item.count@ * item.cost; }

double PRICE(Offer@+ offer) {
  return PRICE([^Item@]offer) * (1 - offer.rebate);
}

void restock@(Item@+ &item, int wanted) {
  any+ missing = wanted - item.count@;
  if (missing > 0) {
    item.count@ += missing;
  } else if (missing < -10) {
    item.count@ = (int)(item.count@ * 0.5);
  }
}

any+ dearest@(any+ &items) {
  any+ most = 0;
  for (any+ &item : items) {
    restock@(item, 3);
    most = larger(PRICE(item), 1.0) + most / 2;
  }
  return most;
}

double value@(int seed) {
  Vec<Item@> items = {};
  defer drop(items);
  Offer@ offers[2] = {{1, 2.5, 0.1f}, {seed, 4.0, 0.2f}};
  for (int i = 0; i < 8; i++) {
    Item@ item = {.count@ = (seed * 31 + i) % 7, .cost = i * 1.5};
    push(items, item);
  }
  any+ sum = dearest@(items);
  sum += dearest@(offers);
  return sum;
}

"""


def write(folder, lines, lines_per_file):
    """Fills `folder` with about `lines` lines, and returns the files, `main.moot` last."""
    size = MODULE.count("\n") + 1
    count, step = lines // size, max(1, lines_per_file // size)
    files = []
    for first in range(0, count, step):
        files.append(Path(folder, f"stock{first}.moot"))
        numbers = range(first, min(first + step, count))
        files[-1].write_text("".join(MODULE.replace("@", str(number)) for number in numbers))
    files.append(Path(folder, "main.moot"))
    files[-1].write_text(MAIN % "".join(f"  total += value{number}(2);\n" for number in range(count)))
    return files
