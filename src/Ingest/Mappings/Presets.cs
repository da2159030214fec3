namespace FleetTwin.Ingest.Mappings;

/// <summary>Mappings for known sources. Each follows its project's source code; none was run against hardware.</summary>
internal static class Presets
{
    public const string Sparkplug = "sparkplug";

    private const string Whole = FieldPath.WholePayload;

    private static readonly Dictionary<string, MappingOptions> ByName = new()
    {
        ["battery-emulator"] = new()
        {
            Pack = "{prefix}",
            MeanTemperature = true,
            Topics = [.. BatteryEmulatorPack(""), .. BatteryEmulatorPack("_2"), .. BatteryEmulatorPack("_3")],
        },
        ["diybms"] = new()
        {
            Pack = "{prefix}-{bank}",
            Values = new Dictionary<string, string> { ["prefix"] = "emon/diybms", ["bank"] = "0" },
            FirstCell = 0,
            MissingTemperature = -40,
            Topics =
            [
                new() { Topic = "{prefix}/{bank}/{cell}", Voltages = "voltage", Temperatures = "exttemp", Balancing = "bypass" },
                new() { Topic = "{prefix}/modbus_A*", Current = "current" },
            ],
        },
        ["batmon"] = new()
        {
            Pack = "{prefix}",
            MeanTemperature = true,

            // An unchanged value is sent again after 10 s.
            HoldS = 15,
            Topics =
            [
                new() { Topic = "{prefix}/cell_voltages/{cell}", Voltages = Whole },
                new() { Topic = "{prefix}/soc/current", Current = Whole },
                new() { Topic = "{prefix}/temperatures/{probe}", Temperatures = Whole },
            ],
        },
        ["victron"] = new()
        {
            Pack = "{portal}-{instance}",

            // An empty keep-alive makes the device send everything again, which confirms the values that have not changed.
            KeepAlive = new() { Topic = "R/{portal}/keepalive", EveryS = 30, Discover = "N/{portal}/system/0/Serial" },
            HoldS = 70,
            Topics =
            [
                new() { Topic = "N/{portal}/battery/{instance}/Voltages/Cell{cell}", Voltages = "value" },
                new() { Topic = "N/{portal}/battery/{instance}/Balances/Cell{cell}", Balancing = "value" },
                new() { Topic = "N/{portal}/battery/{instance}/Dc/0/Current", Current = "value" },
                new() { Topic = "N/{portal}/battery/{instance}/Dc/0/Temperature", Temperatures = "value" },
            ],
        },
        ["esphome-jk"] = new()
        {
            // "balancing_current" matches too, as a device of its own. It has no cells, so it makes no frames.
            Pack = "{prefix}-{device}",
            MeanTemperature = true,
            Topics =
            [
                new() { Topic = "{prefix}/sensor/{device?}cell_voltage_{cell}/state", Voltages = Whole },
                new() { Topic = "{prefix}/sensor/{device?}current/state", Current = Whole },
                new() { Topic = "{prefix}/sensor/{device?}temperature_sensor_{probe}/state", Temperatures = Whole },
            ],
        },
        ["ovms"] = new()
        {
            Pack = "{vehicle}",
            DischargePositive = true,

            // Everything is sent again after 1,200 s, and changes every 5 s at the most.
            HoldS = 1_260,
            PeriodS = 5,
            JoinS = 1,
            Topics =
            [
                new() { Topic = "ovms/{user}/{vehicle}/metric/v/b/current", Current = Whole },
                new() { Topic = "ovms/{user}/{vehicle}/metric/v/b/c/voltage", Voltages = Whole },
                new() { Topic = "ovms/{user}/{vehicle}/metric/v/b/c/temp", Temperatures = Whole },
            ],
        },
        [Sparkplug] = new()
        {
            Fleet = "{group}",
            Pack = "{node}-{device}",

            // A value stands until its device dies or a message is missed. A day bounds the harm of a death that never arrives.
            HoldS = 86_400,
        },
    };

    public static IEnumerable<string> Names => ByName.Keys;

    /// <summary>The options with what they leave out filled from their preset.</summary>
    public static MappingOptions Apply(MappingOptions own, string key)
    {
        if (own.Preset is null)
        {
            return own;
        }

        var preset = ByName.GetValueOrDefault(own.Preset) ?? throw Setting.Bad($"{key}.preset", $"is \"{own.Preset}\", and must be one of {string.Join(", ", Names)}");
        return own with
        {
            Name = own.Name ?? own.Preset,
            Fleet = own.Fleet ?? preset.Fleet,
            Pack = own.Pack ?? preset.Pack,
            Values = (own.Values ?? Enumerable.Empty<KeyValuePair<string, string>>()).UnionBy(preset.Values ?? Enumerable.Empty<KeyValuePair<string, string>>(), pair => pair.Key).ToDictionary(),
            Topics = own.Topics ?? preset.Topics,
            KeepAlive = own.KeepAlive ?? preset.KeepAlive,
            DischargePositive = own.DischargePositive ?? preset.DischargePositive,
            MissingTemperature = own.MissingTemperature ?? preset.MissingTemperature,
            MeanTemperature = own.MeanTemperature ?? preset.MeanTemperature,
            FirstCell = own.FirstCell ?? preset.FirstCell,
            JoinS = own.JoinS ?? preset.JoinS,
            HoldS = own.HoldS ?? preset.HoldS,
            PeriodS = own.PeriodS ?? preset.PeriodS,
        };
    }

    private static IEnumerable<TopicRule> BatteryEmulatorPack(string suffix)
    {
        yield return new() { Topic = $"{{prefix}}/info{suffix}", PackSuffix = suffix, Current = "battery_current", Temperatures = "temperature_min+temperature_max" };
        yield return new() { Topic = $"{{prefix}}/spec_data{suffix}", PackSuffix = suffix, Voltages = "cell_voltages", Balancing = "cell_balancing" };
        if (suffix.Length > 0)
        {
            // Versions 10 and 11 put the suffix on the keys instead.
            yield return new() { Topic = "{prefix}/info", PackSuffix = suffix, Current = $"battery_current{suffix}", Temperatures = $"temperature_min{suffix}+temperature_max{suffix}" };
        }
    }
}
