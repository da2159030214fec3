using FleetTwin.Grains.Persistence;

namespace FleetTwin.Storage.Tests;

/// <summary>What the grains rely on, in every store.</summary>
public abstract class StoreContract
{
    private protected abstract Task<IStore> OpenAsync();

    [Fact]
    public async Task A_conditional_write_needs_the_newest_tag()
    {
        await using var store = await OpenAsync();
        Assert.Null(await store.ReadAsync("a"));
        await Assert.ThrowsAsync<StoreConflictException>(async () => await store.WriteAsync("b", [0], await store.WriteAsync("c", [0], null)));

        var first = await store.WriteAsync("a", [1], null);
        var second = await store.WriteAsync("a", [2], first);

        await Assert.ThrowsAsync<StoreConflictException>(() => store.WriteAsync("a", [3], null));
        await Assert.ThrowsAsync<StoreConflictException>(() => store.WriteAsync("a", [3], first));
        var stored = await store.ReadAsync("a");
        Assert.Equal([2], stored?.Data);
        Assert.Equal(second, stored?.Tag);
    }

    [Fact]
    public async Task Of_writers_that_race_exactly_one_wins()
    {
        await using var store = await OpenAsync();
        var tag = await store.WriteAsync("a", [0], null);
        var writes = Enumerable.Range(1, 8).Select(i => store.WriteAsync("a", [(byte)i], tag)).ToArray<Task>();

        await Task.WhenAll(writes).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        Assert.Equal(1, writes.Count(write => write.IsCompletedSuccessfully));
    }

    [Fact]
    public async Task Keys_are_listed_by_exact_prefix_in_order()
    {
        await using var store = await OpenAsync();
        foreach (var key in new[] { "s/f~a.~/2", "s/f~a.~/1", "s/f~a~/1", "s/f~A.~/1", "s/f~a_~/1", "s/f~a.~/3" })
        {
            await store.PutAsync(key, [1]);
        }

        await store.DeleteAsync("s/f~a.~/3");
        await store.DeleteAsync("s/f~a.~/3");

        Assert.Equal(["s/f~a.~/1", "s/f~a.~/2"], await store.ListAsync("s/f~a.~/"));
        Assert.Equal(["s/f~a_~/1"], await store.ListAsync("s/f~a_"));
    }

    [Fact]
    public async Task A_journal_reads_back_in_order_after_it_is_opened_again()
    {
        var large = new byte[IJournal.MaxBlockBytes];
        new Random(1).NextBytes(large);
        var positions = new List<long>();
        await using (var store = await OpenAsync())
        {
            var journal = store.OpenJournal(1);
            foreach (var block in Blocks(0, 7).Append(large))
            {
                positions.Add(await journal.AppendAsync(block));
            }

            await store.OpenJournal(10).AppendAsync([99]);
        }

        await using var again = await OpenAsync();
        var read = await again.OpenJournal(1).ReadAsync().ToListAsync();

        Assert.Equal(positions.Order().Distinct(), read.Select(block => block.Position));
        Assert.Equal(Blocks(0, 7), read[..^1].Select(block => block.Data));
        Assert.True(large.AsSpan().SequenceEqual(read[^1].Data));
        Assert.Equal(positions[5..], await again.OpenJournal(1).ReadAsync(positions[4]).Select(block => block.Position).ToListAsync());
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(3, 1)]
    [InlineData(0, 10)]
    [InlineData(3, 10)]
    public async Task A_writer_that_slept_is_fenced_out_even_after_a_trim(int before, int meanwhile)
    {
        await using var store = await OpenAsync();
        var (sleeper, successor) = (store.OpenJournal(0), store.OpenJournal(0));
        await AppendAsync(sleeper, Blocks(0, before));
        Assert.Equal(before, await successor.ReadAsync().CountAsync());
        await successor.TrimAsync(await AppendAsync(successor, Blocks(before, meanwhile)));

        await Assert.ThrowsAsync<StoreConflictException>(() => sleeper.AppendAsync([200]));

        await successor.AppendAsync([100]);
        var kept = await store.OpenJournal(0).ReadAsync().Select(block => block.Data[0]).ToListAsync();
        Assert.Equal([(byte)(before + meanwhile - 1), 100], kept[^2..]);
        Assert.DoesNotContain((byte)200, kept);
    }

    [Fact]
    public async Task A_trim_frees_old_blocks_and_keeps_the_rest()
    {
        await using var store = await OpenAsync();
        var journal = store.OpenJournal(0);
        var seventh = await AppendAsync(journal, Blocks(0, 8));
        await AppendAsync(journal, Blocks(8, 2));

        await journal.TrimAsync(seventh);
        var kept = await store.OpenJournal(0).ReadAsync().Select(block => block.Data).ToListAsync();
        await journal.TrimAsync(long.MaxValue);

        Assert.InRange(kept.Count, 3, 5);
        Assert.Equal(Blocks(10 - kept.Count, kept.Count), kept);
        Assert.Equal([9], (await store.OpenJournal(0).ReadAsync().LastAsync()).Data);
    }

    private static IEnumerable<byte[]> Blocks(int first, int count) => Enumerable.Range(first, count).Select(i => new[] { (byte)i });

    private static async Task<long> AppendAsync(IJournal journal, IEnumerable<byte[]> blocks)
    {
        var position = 0L;
        foreach (var block in blocks)
        {
            position = await journal.AppendAsync(block);
        }

        return position;
    }
}
