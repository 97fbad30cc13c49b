// The work of the .moot files, as a C++ programmer would write it for speed.
#include <algorithm>
#include <boost/poly_collection/base_collection.hpp>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <variant>
#include <vector>

#include "contest.h"

__attribute__((noipa)) void stencil_loop_hand(float *__restrict to, const float *__restrict from, size_t side) {
  size_t plane = side * side;
  for (size_t i = 1; i + 1 < side; i++)
    for (size_t j = 1; j + 1 < side; j++)
      for (size_t at = i * plane + j * side + 1, end = at + side - 2; at < end; at++)
        to[at] = (from[at - plane] + from[at + plane] + from[at - side] + from[at + side] + from[at - 1] +
                  from[at + 1]) * float(1.0 / 6);
}

extern "C" double stencil_hand() {
  size_t side = contest_size(SIDE);
  std::vector<float> a(side * side * side);
  for (float &cell : a) cell = float(contest_random() % 100);
  std::vector<float> b = a;
  contest_start();
  for (int i = 0; i < REPEATS; i++) stencil_loop_hand(b.data(), a.data(), side), stencil_loop_hand(a.data(), b.data(), side);
  contest_stop();
  return a[(side / 2 * side + side / 2) * side + side / 2];
}

template <class T, size_t N> struct Square { T at[N][N]; };

template <class T, size_t N>
__attribute__((noipa)) void matrices_loop_hand(Square<T, N> *all, size_t count, Square<T, N> turn) {
  for (size_t at = 0; at < count; at++) {
    Square<T, N> product = {};
    for (size_t i = 0; i < N; i++)
      for (size_t k = 0; k < N; k++)
        for (size_t j = 0; j < N; j++) product.at[i][j] += all[at].at[i][k] * turn.at[k][j];
    all[at] = product;
  }
}

template <class T, size_t N> static T rotate_all() {
  std::vector<Square<T, N>> all(MATRICES);
  Square<T, N> turn = {};
  for (size_t i = 0; i < N; i++) turn.at[i][(i + 1) % N] = 1;
  for (auto &matrix : all)
    for (size_t i = 0; i < N * N; i++) matrix.at[i / N][i % N] = T(contest_random() % 100);
  for (int i = 0; i < 10 * REPEATS; i++) matrices_loop_hand(all.data(), all.size(), turn);
  return all.back().at[1][2];
}

extern "C" double matrices_hand() {
  contest_start();
  double checksum = rotate_all<float, 4>();
  checksum += rotate_all<double, 3>();
  contest_stop();
  return checksum;
}

extern "C" double lambda_std() {
  float target = float(contest_size(ELEMENTS));
  std::vector<float> values(ELEMENTS);
  for (float &value : values) value = float(contest_random() >> 8);
  contest_start();
  std::sort(values.begin(), values.end(), [target](float a, float b) { return fabsf(a - target) < fabsf(b - target); });
  contest_stop();
  return fabsf(values[ELEMENTS / 3] - target);
}

__attribute__((noipa)) void step_loop_hand(float *__restrict x, float *__restrict y, float *__restrict z,
                                           const float *__restrict vx, const float *__restrict vy,
                                           const float *__restrict vz, size_t count, float dt) {
  for (size_t i = 0; i < count; i++) {
    x[i] += vx[i] * dt;
    y[i] += vy[i] * dt;
    z[i] += vz[i] * dt;
  }
}

static double step(size_t count) {
  std::vector<float> x(count), y(count), z(count), vx(count, 1), vy(count, 2), vz(count, 3), mass(count), charge(count);
  std::vector<double> energy(count), age(count);
  std::vector<uint64_t> id(count), cell(count);
  for (size_t i = 0; i < count; i++) x[i] = y[i] = z[i] = float(contest_random() >> 8);
  contest_start();
  for (size_t i = 0; i < REPEATS * ELEMENTS / count; i++)
    step_loop_hand(x.data(), y.data(), z.data(), vx.data(), vy.data(), vz.data(), count, 0.5f);
  contest_stop();
  return z.back();
}

extern "C" double step_columns() { return step(ELEMENTS); }
extern "C" double step_columns_cached() { return step(1000); }

namespace {

struct Circle { double radius; };
struct Rectangle { double width, height; };
struct Trapezoid { double top, bottom, depth; };
using Variant = std::variant<Circle, Rectangle, Trapezoid>;

double area(Circle c) { return 3.125 * c.radius * c.radius; }
double area(Rectangle r) { return r.width * r.height; }
double area(Trapezoid t) { return (t.top + t.bottom) * t.depth / 2; }

template <class A, class B> double overlap(const A &, const B &) { return 1; }
double overlap(const Circle &a, const Circle &b) { return a.radius + b.radius; }
double overlap(const Circle &a, const Rectangle &b) { return a.radius * b.width; }
double overlap(const Rectangle &a, const Trapezoid &b) { return a.height - b.top; }
template <class B> double overlap(const Trapezoid &a, const B &b) { return a.depth + area(b); }

struct Base {
  virtual ~Base() = default;
  virtual double measure() const = 0;
};

template <class S> struct Derived final : Base {
  S shape;
  explicit Derived(S shape) : shape(shape) {}
  double measure() const override { return area(shape); }
};

template <class Work> __attribute__((noinline)) double apart(Work work) { return work(); }

template <class Add, class Work> double timed(Add add, Work work) {
  for (size_t i = 0; i < ELEMENTS; i++) {
    uint32_t kind = contest_random() % 3;
    double size = contest_random() % 100;
    if (kind == 0) add(Circle{size});
    else if (kind == 1) add(Rectangle{size, 2});
    else add(Trapezoid{size, 2, 3});
  }
  contest_start();
  double total = apart(work);
  contest_stop();
  return total;
}

}  // namespace

extern "C" double variant_one() {
  std::vector<Variant> shapes;
  return timed([&](auto shape) { shapes.push_back(shape); }, [&] {
    double total = 0;
    for (const Variant &shape : shapes) total += std::visit([](const auto &own) { return area(own); }, shape);
    return total;
  });
}

extern "C" double variant_two() {
  std::vector<Variant> shapes;
  return timed([&](auto shape) { shapes.push_back(shape); }, [&] {
    double total = 0;
    for (size_t i = 1; i < shapes.size(); i++)
      total += std::visit([](const auto &a, const auto &b) { return overlap(a, b); }, shapes[i - 1], shapes[i]);
    return total;
  });
}

extern "C" double virtual_one() {
  std::vector<std::unique_ptr<Base>> shapes;
  return timed([&](auto shape) { shapes.push_back(std::make_unique<Derived<decltype(shape)>>(shape)); }, [&] {
    double total = 0;
    for (const auto &shape : shapes) total += shape->measure();
    return total;
  });
}

extern "C" double poly_collection_sum() {
  boost::base_collection<Base> shapes;
  return timed([&](auto shape) { shapes.insert(Derived<decltype(shape)>(shape)); }, [&] {
    double total = 0;
    // Naming each segment restores its type, so no call is virtual.
    for (const auto &shape : shapes.segment<Derived<Circle>>()) total += shape.measure();
    for (const auto &shape : shapes.segment<Derived<Rectangle>>()) total += shape.measure();
    for (const auto &shape : shapes.segment<Derived<Trapezoid>>()) total += shape.measure();
    return total;
  });
}
