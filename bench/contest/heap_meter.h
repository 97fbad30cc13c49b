#pragma once

struct HeapMeter {
  bool is_on;
  long live;
  long peak;
};

extern HeapMeter heap_meter;
