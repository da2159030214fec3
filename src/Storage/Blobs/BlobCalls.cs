using Azure;
using Azure.Identity;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using FleetTwin.Contracts;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Storage.Blobs;

/// <summary>Calls to the blob service, with its failures turned into the store's.</summary>
internal static class BlobCalls
{
    public static async Task<T> RunAsync<T>(string name, Func<Task<T>> call)
    {
        try
        {
            return await Task.Run(call);
        }
        catch (RequestFailedException error) when (error.Status is 412 || error.ErrorCode == BlobErrorCode.BlobAlreadyExists || error.ErrorCode == BlobErrorCode.BlobNotFound)
        {
            throw new StoreConflictException($"\"{name}\" was written by someone else.");
        }
        catch (Exception error) when (error is RequestFailedException or AggregateException or OperationCanceledException or IOException or AuthenticationFailedException)
        {
            // The first line only: the rest lists headers and addresses, which may hold a signature.
            var cause = (error as AggregateException)?.InnerException ?? error;
            throw new UnavailableException($"Azure Storage cannot be used now. {cause.Message.Split('\n')[0]}");
        }
    }

    public static Task<BlobDownloadResult?> ReadAsync(this BlobContainerClient container, string name) => RunAsync<BlobDownloadResult?>(name, async () =>
    {
        try
        {
            return await container.GetBlobClient(name).DownloadContentAsync();
        }
        catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.BlobNotFound)
        {
            return null;
        }
    });

    public static Task<List<string>> ListAsync(this BlobContainerClient container, string prefix) => RunAsync(prefix, async () =>
        await container.GetBlobsAsync(new GetBlobsOptions { Prefix = prefix }).Select(blob => blob.Name).Order(StringComparer.Ordinal).ToListAsync());

    public static Task DeleteAsync(this BlobContainerClient container, string name) => RunAsync(name, () => container.DeleteBlobIfExistsAsync(name));
}
