using FleetTwin.Battery;
using Microsoft.AspNetCore.Components.Forms;

namespace FleetTwin.Dashboard.Forms;

internal static class Uploads
{
    public static async Task<byte[]> ReadAsync(this IBrowserFile file, int maxMegabytes)
    {
        var maxBytes = maxMegabytes * 1_000_000L;
        if (file.Size > maxBytes)
        {
            throw new BadInputException($"{file.Name} is larger than {maxMegabytes} MB, which is the most that can be uploaded here.");
        }

        var bytes = new byte[file.Size];
        if (bytes.Length > 0)
        {
            await using var stream = file.OpenReadStream(maxBytes);
            await stream.ReadExactlyAsync(bytes);
        }

        return bytes;
    }
}
