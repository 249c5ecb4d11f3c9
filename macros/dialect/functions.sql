{# Functions that engines spell differently. #}

{% macro int_divide(a, b) %}{{ return(adapter.dispatch('int_divide', 'seqab')(a, b)) }}{% endmacro %}

{% macro default__int_divide(a, b) -%}
    divide({{ a }}, {{ b }})
{%- endmacro %}


{# Whether the whole text fits the pattern. #}
{% macro matches(text, pattern) %}{{ return(adapter.dispatch('matches', 'seqab')(text, pattern)) }}{% endmacro %}

{% macro default__matches(text, pattern) -%}
    regexp_full_match({{ text }}, '{{ pattern }}')
{%- endmacro %}


{% macro replace_matches(text, pattern, replacement) %}
    {{ return(adapter.dispatch('replace_matches', 'seqab')(text, pattern, replacement)) }}
{% endmacro %}

{% macro default__replace_matches(text, pattern, replacement) -%}
    regexp_replace({{ text }}, '{{ pattern }}', '{{ replacement }}', 'g')
{%- endmacro %}


{# What the pattern's one group holds where it first matches, or ''. #}
{% macro capture(text, pattern) %}{{ return(adapter.dispatch('capture', 'seqab')(text, pattern)) }}{% endmacro %}

{% macro default__capture(text, pattern) -%}
    regexp_extract({{ text }}, '{{ pattern }}', 1)
{%- endmacro %}


{# The aggregate `value` of the earliest row; the least value breaks a tie, so row order never matters. #}
{% macro earliest(value, time, where=none) %}
    {% set only = ' filter (where ' ~ where ~ ')' if where else '' %}
    {{ return(adapter.dispatch('earliest', 'seqab')(value, time, only)) }}
{% endmacro %}

{% macro default__earliest(value, time, only) -%}
    struct_extract(min(struct_pack(t := {{ time }}, v := {{ value }})){{ only }}, 'v')
{%- endmacro %}


{# The aggregate of texts, sorted and joined. #}
{% macro join_texts(text, separator) %}
    {{ return(adapter.dispatch('join_texts', 'seqab')(text, separator)) }}
{% endmacro %}

{% macro default__join_texts(text, separator) -%}
    string_agg({{ text }}, '{{ separator }}' order by {{ text }})
{%- endmacro %}


{# In a select list: a row for each integer from `low` through `high`. #}
{% macro integers(low, high) %}{{ return(adapter.dispatch('integers', 'seqab')(low, high)) }}{% endmacro %}

{% macro default__integers(low, high) -%}
    unnest(generate_series({{ low }}, {{ high }}))
{%- endmacro %}


{# A mean without the drift of a plain running sum, so that equal values give no variance. #}
{% macro mean_of(value) %}{{ return(adapter.dispatch('mean_of', 'seqab')(value)) }}{% endmacro %}

{% macro duckdb__mean_of(value) -%}
    favg({{ value }})
{%- endmacro %}

{% macro default__mean_of(value) -%}
    case when min({{ value }}) = max({{ value }}) then min({{ value }}) else avg({{ value }}) end
{%- endmacro %}


{% macro covariance_of(a, b) %}{{ return(adapter.dispatch('covariance_of', 'seqab')(a, b)) }}{% endmacro %}

{% macro default__covariance_of(a, b) -%}
    {% if a == b %}var_pop({{ a }}){% else %}covar_pop({{ a }}, {{ b }}){% endif %}
{%- endmacro %}


{# The aggregate `value` of the row with the greatest `rank`, which no two rows share. #}
{% macro value_at_max(value, rank) %}{{ return(adapter.dispatch('value_at_max', 'seqab')(value, rank)) }}{% endmacro %}

{% macro default__value_at_max(value, rank) -%}
    max_by({{ value }}, {{ rank }})
{%- endmacro %}
