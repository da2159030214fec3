using System.Buffers;
using System.Collections.Concurrent;
using System.Globalization;
using FleetTwin.Battery.Twins;
using FleetTwin.Contracts;
using FleetTwin.Grains.Packs;

namespace FleetTwin.Grains.Cells;

/// <summary>Gives each of a pack's cell grains its batch in one call, and restores any that has lost its state.</summary>
internal sealed class CellGrainRunner(PackId pack, IGrainFactory factory, SiloAddress? silo) : ICellRunner
{
    // Arrays in which packs gather their cells' states for one turn, by length. There are as many as there have been turns at once.
    private static readonly ConcurrentDictionary<int, ConcurrentStack<CellState[]>> Spare = new();

    private ICellGrain[] grains = [];
    private CellMemory[] memories = [];
    private bool seeded;

    // Starts at random, so that a cell left over from an earlier activation of the pack cannot seem up to date.
    private long position = Random.Shared.NextInt64(1, long.MaxValue / 2);

    public void Reseed() => seeded = false;

    /// <summary>Gives the pack its cells' states side by side, for one turn.</summary>
    public void Gather(PackState state)
    {
        if (seeded)
        {
            state.Cells = SpareOf(memories.Length).TryPop(out var spare) ? spare : new CellState[memories.Length];
            for (var i = 0; i < memories.Length; i++)
            {
                state.Cells[i] = memories[i].State;
            }
        }
    }

    /// <summary>Takes them back, unless the pack has states that the cells have not been given yet.</summary>
    public void Release(PackState state)
    {
        if (seeded)
        {
            SpareOf(state.Cells.Length).Push(state.Cells);
            state.Cells = [];
        }
    }

    public async ValueTask AdvanceAsync(PackBatch batch, TwinSettings settings, CellState[] cells)
    {
        if (grains.Length != cells.Length)
        {
            grains = [.. Enumerable.Range(1, cells.Length).Select(cell => factory.GetGrain<ICellGrain>(string.Create(CultureInfo.InvariantCulture, $"{pack}/{cell}")))];
            memories = new CellMemory[cells.Length];
        }

        var from = position++;
        var work = Work(seeded ? null : cells);
        var calls = ArrayPool<ValueTask<CellReply>>.Shared.Rent(cells.Length);
        for (var i = 0; i < cells.Length; i++)
        {
#pragma warning disable CA2012 // Each is awaited once, below. A Task apiece would add half to what a call allocates.
            calls[i] = grains[i].AdvanceAsync(work, i);
#pragma warning restore CA2012
        }

        // The last call sent tends to finish last, so starting with it wakes the pack once and not once a cell.
        for (var i = cells.Length - 1; i >= 0; i--)
        {
            var reply = await calls[i];
            reply = reply.Outcome == CellOutcome.Lost ? await grains[i].AdvanceAsync(Work(cells), i) : reply;
            if (reply.Memory is null)
            {
                CellTwin.Advance(ref cells[i], batch, i, settings);
            }

            memories[i] = reply.Memory ?? new CellMemory(cells[i]);
            cells[i] = memories[i].State;
        }

        ArrayPool<ValueTask<CellReply>>.Shared.Return(calls, clearArray: true);
        seeded = true;

        CellWork Work(CellState[]? seed) => new() { From = from, PackSilo = silo, Batch = batch, Settings = settings, Seed = seed };
    }

    private static ConcurrentStack<CellState[]> SpareOf(int length) => Spare.GetOrAdd(length, _ => new());
}
