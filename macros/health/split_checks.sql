{#
  Whether an arm's share of its pair with the control differs between two groups of units.

  ln e = G/2 - ln(4 sqrt(n1 n2)), with G the likelihood-ratio statistic of the two-by-two table. The
  Krichevsky-Trofimov mixture gives a group at least its best likelihood over 2 sqrt(n), and the null gets its
  best likelihood, so e is under an e-process whatever the common share is, and may be watched at every look.
#}
{% macro split_log_evidence(units, control_units, other_units, other_control_units) -%}
    {%- set groups = ['(%s + %s)' % (units, control_units), '(%s + %s)' % (other_units, other_control_units)] -%}
    {%- set arms = ['(%s + %s)' % (units, other_units), '(%s + %s)' % (control_units, other_control_units)] -%}
    {%- set total = '(%s + %s)' % (groups[0], groups[1]) -%}
    case when {{ groups[0] }} > 0 and {{ groups[1] }} > 0 then
        {%- for count in [units, control_units, other_units, other_control_units] %}
        case
            when {{ count }} > 0
                then {{ count }} * ln({{ count }} * {{ total }} / ({{ groups[loop.index0 // 2] }} * {{ arms[loop.index0 % 2] }}))
            else 0
        end {{ '+' if not loop.last }}
        {%- endfor %}
        - ln(4 * sqrt({{ groups[0] }} * {{ groups[1] }}))
    end
{%- endmacro %}


{# The same for the units up to the look `earlier` against those since, up to `later`. #}
{% macro change_log_evidence(earlier, later) -%}
    {{ seqab.split_log_evidence(
        earlier ~ '.units', earlier ~ '.control_units',
        '(%s.units - %s.units)' % (later, earlier), '(%s.control_units - %s.control_units)' % (later, earlier)
    ) }}
{%- endmacro %}


{# The p-value under which any test of the split raises its alarm. #}
{% macro split_alarm_level() %}{{ return(0.001) }}{% endmacro %}


{# Such as 70.0/30.0. #}
{% macro split_text(units, control_units) -%}
    {%- set share = seqab.as_decimal('100 * %s / (%s + %s)' % (units, units, control_units), 9, 1) -%}
    {{ seqab.decimal_text(share, 9, 1) }} || '/' || {{ seqab.decimal_text('100 - ' ~ share, 9, 1) }}
{%- endmacro %}


{# Such as 70/30, unless that would hide how uneven it is. #}
{% macro round_split_text(units, other_units) -%}
    {%- set share = '100 * %s / (%s + %s)' % (units, units, other_units) -%}
    {%- set whole = 'cast(floor(%s + 0.5) as integer)' % share -%}
    case
        when abs({{ share }} - 50) between 2 and 45 then {{ seqab.as_text(whole) }} || '/' || {{ seqab.as_text('100 - ' ~ whole) }}
        else {{ seqab.split_text(units, other_units) }}
    end
{%- endmacro %}


{# Whether any experiment may have units that activate, or that have links. #}
{% macro checks_entries(features) %}{{ return(features.has_activation or features.has_links or seqab.has_input('imported_moments')) }}{% endmacro %}
