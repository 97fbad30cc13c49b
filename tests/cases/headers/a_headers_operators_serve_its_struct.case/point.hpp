struct Point { double x, y; };
inline Point operator+(Point a, const Point &b) { return {a.x + b.x, a.y + b.y}; }
inline double norm(Point p) noexcept { return p.x * p.x + p.y * p.y; }
