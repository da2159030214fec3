using System.Buffers.Binary;
using System.Globalization;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using FleetTwin.Contracts;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Storage.Blobs;

/// <summary>
/// A journal as numbered append blobs of length-prefixed blocks. Each append names the offset and the ETag that it expects, which
/// fences out a second writer. A blob is closed with an empty block before the next is made, so nobody can still append to it.
/// </summary>
internal sealed class BlobJournal(BlobContainerClient container, string prefix, int blocksPerBlob) : IJournal
{
    // A blob is read whole at recovery.
    private const long FullBytes = 16 << 20;

    private long _blob;
    private long _offset;
    private int _blocks;
    private ETag _tag;
    private bool _closed = true;
    private long _newest;

    public async IAsyncEnumerable<JournalBlock> ReadAsync(long after = 0)
    {
        foreach (var number in (await ListAsync()).Where(number => number >= BlobOf(after)))
        {
            if (await container.ReadAsync(NameOf(number)) is not { } read)
            {
                continue;
            }

            var content = read.Content.ToMemory();
            (_blob, _offset, _blocks, _tag, _closed) = (number, 0, 0, read.Details.ETag, false);
            while (_offset < content.Length)
            {
                var block = BlockAt(content[(int)_offset..]);
                var position = Advance(block.Length);
                if (!_closed && position > after)
                {
                    yield return new JournalBlock(position, block.ToArray());
                }
            }
        }
    }

    public async Task<long> AppendAsync(byte[] block)
    {
        if (!_closed && (_blocks >= blocksPerBlob || _offset >= FullBytes))
        {
            await WriteAsync([]);
        }

        if (_closed)
        {
            await OpenNextAsync();
        }

        return await WriteAsync(block);
    }

    public async Task TrimAsync(long before)
    {
        foreach (var number in (await ListAsync()).Where(number => number < BlobOf(Math.Min(before, _newest))))
        {
            await container.DeleteAsync(NameOf(number));
        }
    }

    private static long BlobOf(long position) => position >> 32;

    private string NameOf(long number) => string.Create(CultureInfo.InvariantCulture, $"{prefix}{number:D10}");

    private async Task<List<long>> ListAsync() => (await container.ListAsync(prefix)).ConvertAll(name => long.Parse(name.AsSpan(prefix.Length), CultureInfo.InvariantCulture));

    private ReadOnlyMemory<byte> BlockAt(ReadOnlyMemory<byte> rest) =>
        BinaryPrimitives.TryReadInt32LittleEndian(rest.Span, out var length) && length >= 0 && length <= rest.Length - sizeof(int)
            ? rest.Slice(sizeof(int), length)
            : throw new UnavailableException($"The journal blob \"{NameOf(_blob)}\" is corrupt. Restore the store from a backup.");

    /// <summary>Moves past a block, and returns its position.</summary>
    private long Advance(int length)
    {
        var position = (_blob << 32) + _offset;
        (_offset, _blocks, _closed) = (_offset + sizeof(int) + length, _blocks + 1, length == 0);
        _newest = _closed ? _newest : position;
        return position;
    }

    private async Task<long> WriteAsync(byte[] block)
    {
        var record = new byte[sizeof(int) + block.Length];
        BinaryPrimitives.WriteInt32LittleEndian(record, block.Length);
        block.CopyTo(record, sizeof(int));
        var options = new AppendBlobAppendBlockOptions { Conditions = new AppendBlobRequestConditions { IfAppendPositionEqual = _offset, IfMatch = _tag } };
        _tag = (await BlobCalls.RunAsync(NameOf(_blob), () => container.GetAppendBlobClient(NameOf(_blob)).AppendBlockAsync(new MemoryStream(record), options))).Value.ETag;
        return Advance(block.Length);
    }

    private async Task OpenNextAsync()
    {
        var name = NameOf(_blob + 1);
        var options = new AppendBlobCreateOptions { Conditions = new AppendBlobRequestConditions { IfNoneMatch = ETag.All } };
        var created = await BlobCalls.RunAsync(name, () => container.GetAppendBlobClient(name).CreateAsync(options));

        // A writer that slept for long could otherwise make again a blob that its successor has filled and trimmed.
        if ((await ListAsync()).Exists(number => number > _blob + 1))
        {
            throw new StoreConflictException($"\"{prefix}\" has another writer.");
        }

        (_blob, _offset, _blocks, _tag, _closed) = (_blob + 1, 0, 0, created.Value.ETag, false);
    }
}
