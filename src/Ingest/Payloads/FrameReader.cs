using System.Text.Json;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Ingest.Payloads;

/// <summary>Reads the native payload in one pass. It allocates the frames and nothing else.</summary>
/// <param name="scratch">Room for the longest list that the limits allow.</param>
/// <param name="stored">A broker kept the message, so the time of receipt is not its time.</param>
internal ref struct FrameReader(ReadOnlySpan<byte> json, Span<float> scratch, IngestLimits limits, double receivedS, bool stored)
{
    private readonly Span<float> _scratch = scratch;
    private Utf8JsonReader _reader = new(json, new JsonReaderOptions { MaxDepth = IngestLimits.MaxDepth });
    private bool _receiptTimeTaken;

    [Flags]
    private enum Fields
    {
        None = 0,
        Time = 1,
        Current = 2,
        Voltages = 4,
        Temperatures = 8,
        Balancing = 16,
    }

    public IReadOnlyList<Frame> ReadAll()
    {
        _reader.Read();
        IReadOnlyList<Frame> frames = _reader.TokenType == JsonTokenType.StartArray ? ReadArray() : new[] { ReadFrame() };

        // Throws when anything but white space follows.
        _reader.Read();
        return frames;
    }

    private List<Frame> ReadArray()
    {
        var frames = new List<Frame>();
        while (_reader.Read() && _reader.TokenType != JsonTokenType.EndArray)
        {
            if (frames.Count == limits.MaxFramesPerMessage)
            {
                throw FrameGate.TooManyFrames(limits);
            }

            try
            {
                frames.Add(ReadFrame());
            }
            catch (RefusedException error)
            {
                throw new RefusedException(error.Refusal.Code, $"Frame {frames.Count + 1}: {error.Message}");
            }

            if (frames[^1].Voltages.Length != frames[0].Voltages.Length)
            {
                throw new RefusedException(
                    RefusalCodes.CellCount,
                    $"Frame {frames.Count} has {frames[^1].Voltages.Length} cells, and the first has {frames[0].Voltages.Length}. Send every cell in every frame, with null for a missing reading.");
            }
        }

        return frames.Count > 0 ? frames : throw new RefusedException(RefusalCodes.MissingField, "The array holds no frame. Send at least one.");
    }

    private Frame ReadFrame()
    {
        if (_reader.TokenType != JsonTokenType.StartObject)
        {
            throw new RefusedException(RefusalCodes.InvalidField, "A frame is an object such as {\"current\": -1.5, \"voltages\": [3.91, 3.90]}.");
        }

        double? timeS = null, currentA = null;
        float[] voltages = [], temperatures = [];
        bool[]? balancing = null;
        var seen = Fields.None;
        while (_reader.Read() && _reader.TokenType == JsonTokenType.PropertyName)
        {
            var field = ReadFieldName(ref seen);
            _reader.Read();
            switch (_reader.TokenType == JsonTokenType.Null ? Fields.None : field)
            {
                case Fields.Time:
                    timeS = PayloadTime.Read(ref _reader);
                    break;
                case Fields.Current:
                    currentA = JsonNumber.Read(ref _reader, "current");
                    break;
                case Fields.Voltages:
                    voltages = ReadNumbers("voltages");
                    break;
                case Fields.Temperatures:
                    temperatures = _reader.TokenType == JsonTokenType.Number ? [(float)JsonNumber.Read(ref _reader, "temperatures")] : ReadNumbers("temperatures");
                    break;
                case Fields.Balancing:
                    balancing = ReadFlags();
                    break;
                default:
                    _reader.Skip();
                    break;
            }
        }

        if (currentA is null || voltages.Length == 0)
        {
            throw new RefusedException(RefusalCodes.MissingField, currentA is null
                ? "The frame has no \"current\". Send the pack's current in amperes, positive when it charges."
                : "The frame has no \"voltages\". Send one for each cell, in volts, with null for a missing reading.");
        }

        CheckLengths(voltages.Length, temperatures.Length, balancing?.Length);
        FrameGate.CheckCurrent(currentA.Value, limits);
        FrameGate.CheckVoltages(voltages);
        return new Frame(timeS is { } stamp ? FrameGate.CheckTime(stamp, receivedS, limits) : TakeReceiptTime(), currentA.Value, voltages, temperatures, balancing);
    }

    private static void CheckLengths(int cells, int temperatures, int? flags)
    {
        if (temperatures > cells)
        {
            throw new RefusedException(
                RefusalCodes.InvalidField, $"The frame has {temperatures} temperatures for {cells} cells. Send one for the pack, one per cell, or fewer probes.");
        }

        if (flags is not null && flags != cells)
        {
            throw new RefusedException(RefusalCodes.InvalidField, $"\"balancing\" has {flags} flags for {cells} cells. Send one per cell, or leave it out.");
        }
    }

    private Fields ReadFieldName(ref Fields seen)
    {
        var field = _reader.ValueTextEquals("time"u8) ? Fields.Time
            : _reader.ValueTextEquals("current"u8) ? Fields.Current
            : _reader.ValueTextEquals("voltages"u8) ? Fields.Voltages
            : _reader.ValueTextEquals("temperatures"u8) ? Fields.Temperatures
            : _reader.ValueTextEquals("balancing"u8) ? Fields.Balancing
            : Fields.None;
        if ((seen & field) != 0)
        {
            throw new RefusedException(RefusalCodes.InvalidField, $"The frame has \"{_reader.GetString()}\" twice. Send it once.");
        }

        seen |= field;
        return field;
    }

    private double TakeReceiptTime()
    {
        if (stored)
        {
            throw FrameGate.UnknownAge();
        }

        if (_receiptTimeTaken)
        {
            throw FrameGate.SeveralUnstamped();
        }

        _receiptTimeTaken = true;
        return receivedS;
    }

    private float[] ReadNumbers(string field)
    {
        ExpectList(field);
        var count = 0;
        while (NextItem(count))
        {
            _scratch[count++] = _reader.TokenType == JsonTokenType.Null ? float.NaN : (float)JsonNumber.Read(ref _reader, field);
        }

        return _scratch[..count].ToArray();
    }

    private bool[]? ReadFlags()
    {
        ExpectList("balancing");
        var count = 0;
        while (NextItem(count))
        {
            _scratch[count++] = _reader.TokenType switch
            {
                JsonTokenType.True => 1,
                JsonTokenType.False or JsonTokenType.Null => 0,
                JsonTokenType.Number when _reader.TryGetByte(out var flag) && flag <= 1 => flag,
                _ => throw new RefusedException(RefusalCodes.InvalidField, "\"balancing\" holds something other than true or false. Send one flag per cell."),
            };
        }

        var flags = count == 0 ? null : new bool[count];
        for (var i = 0; i < flags?.Length; i++)
        {
            flags[i] = _scratch[i] != 0;
        }

        return flags;
    }

    private void ExpectList(string field)
    {
        if (_reader.TokenType != JsonTokenType.StartArray)
        {
            throw new RefusedException(RefusalCodes.InvalidField, $"\"{field}\" is not a list. Write it in square brackets, also for one cell.");
        }
    }

    private bool NextItem(int count) =>
        _reader.Read() && _reader.TokenType != JsonTokenType.EndArray && (count < limits.MaxCellsPerPack ? true : throw FrameGate.TooManyCells(limits));
}
