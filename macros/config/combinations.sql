{# Settings of a metric that have no meaning together: a condition on a row of seqab_stg_metrics, and the words for it. #}
{% macro invalid_combinations() %}
    {% set is_ratio, per_event = 'denominator_event_name is not null', seqab.is_per_event('aggregation') %}
    {% set rules = [
        (per_event ~ ' and quantile is null', 'aggregation per_event needs a quantile, such as 0.5. For the mean of the events, use a sum with a denominator.'),
        (per_event ~ ' and window_us is null', 'aggregation per_event needs window_hours, so that all of a unit\'s events count at once. Set it.'),
        (per_event ~ ' and coalesce(cap, floor) is not null', 'cap and floor apply to a unit\'s value, and per_event has none. Use event_cap.'),
        (seqab.is_per_event('denominator_aggregation'), 'per_event gives a unit no value, so it cannot be a denominator. Use count or sum.'),
        ("quantile is not null and (aggregation = 'conversion' or at_least is not null)", 'every unit is 0 or 1, so a quantile says nothing. Remove it, or use another aggregation with no at_least.'),
        ('quantile is not null and ' ~ is_ratio, 'a ratio of totals has no quantile. Remove the quantile or the denominator.'),
        ('quantile is not null and cuped_us is not null', 'CUPED adjusts a mean, and not a quantile. Remove cuped_days.'),
        ('quantile is not null and cap_percentile is not null', 'a quantile is not moved by large values, so it needs no cap. Remove cap_percentile.'),
        ('cap is not null and cap_percentile is not null', 'it has both cap and cap_percentile. Keep one.'),
        ("cap_percentile is not null and aggregation = 'conversion'", 'a conversion has no large values for cap_percentile to cap. Remove it, or use count or sum.'),
        ('at_least is not null and coalesce(cap, floor, cap_percentile) is not null', 'at_least makes every unit 0 or 1, which leaves nothing for a cap or floor. Remove those.'),
        ("at_least is not null and aggregation = 'conversion'", 'a conversion is 0 or 1 already, so at_least has nothing to compare. Use count or sum.'),
        ('event_cap is not null and not ' ~ seqab.reads_values('aggregation'), 'event_cap clips values, which this aggregation does not add up. Remove it, or use sum.'),
        ('not ' ~ is_ratio ~ ' and coalesce(denominator_filter_text, denominator_value_column) is not null', 'it has a denominator_filter or denominator_value_column, but no denominator. Set denominator_source or denominator_event_name.'),
        ("denominator_given_source = 'seqab_events' and denominator_given_event_name is null", 'its denominator reads seqab_events, so it needs a denominator_event_name. Set it.'),
    ] %}
    {% for side in ['', 'denominator_'] %}
        {% do rules.append((
            "lower(%svalue_column) <> 'event_value' and not %s" % (side, seqab.aggregation_has('reads', side ~ 'aggregation'))
            ~ (' and ' ~ is_ratio if side else ''),
            'its ' ~ side ~ 'aggregation reads no value, so every row would count, whatever its ' ~ side ~ 'value_column holds.'
            ~ ' Use sum, or remove the column and write a filter.'
        )) %}
    {% endfor %}
    {{ return(rules) }}
{% endmacro %}
