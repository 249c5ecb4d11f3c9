"""The random shop's units with wide fact tables, and a metric of every kind that reads them."""

import random
from datetime import datetime

from tests.support import random_shop
from tests.support.random_shop import HOUR, moment


class Filter(str):
    """A filter's text, with its meaning for the literal recomputation."""

    def __new__(cls, text, passes):
        self = super().__new__(cls, text)
        self.passes = passes
        return self


PAID = Filter(
    "status = 'paid' and not is_test", lambda r: (r["status"], r["is_test"]) == ("paid", False)
)
LARGE = Filter(
    "Amount > 20 AND status <> 'void'",
    lambda r: (r["amount"] or 0) > 20 and r["status"] not in ("void", None),
)
CART = Filter("page like '/cart%'", lambda r: r["page"].startswith("/cart"))
NOT_HOME = Filter("page not in ('/', '/help')", lambda r: r["page"] not in ("/", "/help"))
SMALL = Filter(
    "event_value <= 30", lambda r: r["event_value"] is not None and r["event_value"] <= 30
)

ORDERS = {"source": "orders"}
AMOUNT = ORDERS | {"aggregation": "sum", "value_column": "amount"}
REVENUE = AMOUNT | {"filter": PAID}
PER_ORDER = {"denominator_source": "orders", "denominator_filter": PAID}
PAGES = {"source": "visits", "aggregation": "count_distinct", "value_column": "page"}
LATENCY = {"source": "visits", "aggregation": "per_event", "value_column": "load_ms"}
WINDOW, CUPED = {"window_hours": 60, "delay_hours": 6}, {"cuped_days": 3}
KINDS = {
    "sources": {
        "bought": ORDERS,
        "revenue": REVENUE,
        "large_orders": ORDERS | {"aggregation": "count", "filter": LARGE} | CUPED,
        "basket": REVENUE | PER_ORDER | WINDOW,
        "per_visit": AMOUNT | {"denominator_source": "visits", "denominator_filter": CART} | CUPED,
        "emails": {"source": "emails", "aggregation": "count"} | WINDOW,
        "small_events": {"event_name": "order", "aggregation": "sum", "filter": SMALL},
        "events_per_item": {
            "event_name": "visit",
            "aggregation": "count",
            "denominator_source": "orders",
            "denominator_aggregation": "sum",
            "denominator_value_column": "items",
        },
    },
    "aggregations": {
        "pages": PAGES,
        "recent_pages": PAGES | WINDOW | CUPED,
        "sizes": ORDERS | {"aggregation": "count_distinct", "value_column": "items"} | CUPED,
        "prices": {"event_name": "order", "aggregation": "count_distinct"},
        "days": {"source": "visits", "aggregation": "active_days"} | CUPED,
        "email_days": {"source": "emails", "aggregation": "active_days"},
        "per_day": AMOUNT
        | {"denominator_source": "visits", "denominator_aggregation": "active_days"},
        "visits_per_page": {"source": "visits", "aggregation": "count"}
        | {"denominator_" + name: value for name, value in PAGES.items()},
        "loyal": ORDERS | {"aggregation": "count", "at_least": 2},
        "big_spender": REVENUE | {"at_least": 50} | WINDOW | CUPED,
        "browsers": PAGES
        | {"at_least": 3, "denominator_source": "visits", "denominator_aggregation": "conversion"},
        "clipped_orders": REVENUE | PER_ORDER | {"event_cap": 40},
        "largest": AMOUNT | {"aggregation": "max", "event_cap": 90.5},
    },
    "funnels": {
        "browsed": {"source": "visits", "filter": NOT_HOME, "window_hours": 120},
        "carted": {"source": "visits", "filter": CART, "after_metric": "browsed"},
        "checked_out": ORDERS | {"after_metric": "carted"} | CUPED,
        "cart_basket": REVENUE | PER_ORDER | {"after_metric": "carted", "window_hours": 100},
        "thanked": {"source": "emails", "aggregation": "count", "after_metric": "checked_out"},
        "returned": PAGES | {"after_metric": "thanked"},
        "emailed": {"source": "emails"},
        "followed_up": {"source": "emails", "after_metric": "browsed", "window_hours": 36},
        "after_email": {"event_name": "order", "aggregation": "max", "after_metric": "emailed"},
    },
    "caps": {
        "capped": AMOUNT | {"cap_percentile": 0.9},
        "capped_basket": REVENUE | PER_ORDER | CUPED | {"cap_percentile": 0.8},
        "capped_visits": {"source": "visits", "aggregation": "count", "cap_percentile": 0.75}
        | WINDOW,
        "capped_funnel": AMOUNT | {"after_metric": "browsed", "cap_percentile": 0.5, "floor": 1},
    },
    "quantiles": {
        "median": AMOUNT | {"quantile": 0.6},
        "low_spend": AMOUNT | {"quantile": 0.03, "delay_hours": 6},
        "busy": {"source": "visits", "aggregation": "count", "quantile": 0.7, "floor": 1} | WINDOW,
        "median_pages": PAGES | {"quantile": 0.5},
        "latency": LATENCY | {"quantile": 0.5, "window_hours": 96},
        "slow_after_cart": LATENCY
        | {"quantile": 0.8, "after_metric": "carted", "event_cap": 900}
        | WINDOW,
    },
}
METRICS = [{"metric_id": name} | row for kind in KINDS.values() for name, row in kind.items()]
WITH_RICH_METRICS = METRICS + [
    row | {"metric_id": f"rich_{row['metric_id']}"} for row in random_shop.RICH_METRICS
]
BY_ID = {metric["metric_id"]: metric for metric in METRICS}
# The visits of "ended" are matched by device, and all others by user.
EXPERIMENTS = [
    row | {"unit_type": "device" if row["experiment_id"] == "ended" else "user"}
    for row in random_shop.EXPERIMENTS
]
SOURCES = {
    "orders": {"unit_id": "customer_id", "event_at": "ordered_at", "partition_column": "day"},
    "visits": {"unit_id": {"user": "user_id", "device": "Device"}, "event_at": "started_at"},
    "emails": {},
}


def generate(seed, units):
    """The rows of all sources, as the literal recomputation takes them."""
    rng, rows = random.Random(seed), []
    for unit in range(units):
        keenness, slowness = rng.uniform(0.1, 2), rng.lognormvariate(5, 0.7)
        for _ in range(int(rng.expovariate(1) * 5 * keenness)):
            order = {
                "source": "orders",
                "unit_id": unit,
                "event_at": moment(rng),
                "amount": None if rng.random() < 0.05 else round(rng.lognormvariate(3, 1.5), 2),
                "items": rng.choice([1, 1, 2, 3, None]),
                "status": rng.choice(["paid", "paid", "paid", "void", "it's open", None]),
                "is_test": rng.choice([False] * 8 + [True, None]),
            }
            rows.append(order)
            if order["amount"] and rng.random() < 0.15:
                later = order["event_at"] + rng.choice([0, 30]) * HOUR
                rows.append(order | {"amount": -order["amount"], "event_at": later})
        for _ in range(int(rng.expovariate(1) * 8 * keenness)):
            time = moment(rng)
            rows += [
                {
                    "source": "visits",
                    "user": rng.choice([unit] * 9 + [None]),
                    "device": unit if rng.random() < 0.7 else rng.randrange(units),
                    "event_at": time + rng.choice([0, rng.random()]) * HOUR,
                    "page": rng.choice(["/", "/help", "/cart", "/cart/2", "/Cart", "/shoes"]),
                    "load_ms": rng.choice([None, 0, *[round(slowness * rng.uniform(1, 3))] * 12]),
                }
                for _ in range(rng.choice([1, 1, 3]))
            ]
        for _ in range(rng.randrange(8)):
            day = datetime.combine(moment(rng), datetime.min.time())
            rows.append({"source": "emails", "unit_id": unit, "event_at": day, "is_day": True})
    rng.shuffle(rows)
    return rows


def load(project, rows):
    """Each source has its own names and types: integer and text ids, timestamps, text, dates."""
    tables = {"orders": [], "visits": [], "emails": []}
    for row in rows:
        tables[row["source"]].append(as_written(row))
    project.load_sources(**{name: (tables[name], SOURCES[name]) for name in tables})
    return project


def as_written(row):
    time = row["event_at"]
    if row["source"] == "emails":
        return {"unit_id": float(row["unit_id"]), "event_at": time.date()}
    if row["source"] == "orders":
        cells = {name: row[name] for name in ("amount", "items", "status", "is_test")}
        return cells | {"customer_id": row["unit_id"], "ordered_at": time, "day": time.date()}
    cells = {"user_id": row["user"], "Device": str(row["device"]), "started_at": str(time)}
    return cells | {"page": row["page"], "load_ms": row["load_ms"]}
