{% macro nearest_name(name, candidates) %}
    {% set scored = [] %}
    {% for candidate in candidates %}
        {% do scored.append((seqab.edit_distance(name[:40], candidate[:60]), candidate)) %}
    {% endfor %}
    {{ return((scored | min)[1]) }}
{% endmacro %}


{# Levenshtein distance, a row at a time. #}
{% macro edit_distance(a, b) %}
    {% set rows = [range(b | length + 1) | list] %}
    {% for letter in a %}
        {% set above, row = rows[-1], [loop.index] %}
        {% for other in b %}
            {% set swap = above[loop.index0] + (letter != other) %}
            {% do row.append([row[-1] + 1, above[loop.index] + 1, swap] | min) %}
        {% endfor %}
        {% do rows.append(row) %}
    {% endfor %}
    {{ return(rows[-1][-1]) }}
{% endmacro %}
