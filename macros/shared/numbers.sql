{# Numbers as a sentence gives them. #}

{# At least two significant digits, plus `more`, for any size that a reader will meet, and the same on every engine. #}
{% macro rounded(number, more=0) -%}
    case
        when {{ number }} = 0 then '0'
        when abs({{ number }}) >= 1e20 then case when {{ number }} < 0 then '-' else '' end || 'over 1e20'
        when abs({{ number }}) < 1e-5 then case when {{ number }} < 0 then '-' else '' end || '0.00000'
        {%- for least, decimals in [(100, 0), (1, 1), (0.1, 2), (0.01, 3), (0.001, 4), (0, 6)] %}
        when abs({{ number }}) >= {{ least }} then {{ seqab.as_text('cast(%s as decimal(30, %d))' % (number, decimals + more)) }}
        {%- endfor %}
    end
{%- endmacro %}


{% macro signed(number) -%}
    case when {{ number }} > 0 then '+' else '' end || {{ seqab.rounded(number) }}
{%- endmacro %}
