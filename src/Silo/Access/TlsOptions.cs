using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FleetTwin.Ingest;

namespace FleetTwin.Silo.Access;

/// <summary>A certificate and its key, in PEM files.</summary>
internal record TlsOptions
{
    /// <summary>The certificate, followed by any intermediates.</summary>
    public required string CertificateFile { get; init; }

    /// <summary>Null if the key is in the certificate's file.</summary>
    public string? KeyFile { get; init; }

    /// <param name="key">The setting that these options are, for errors.</param>
    public X509Certificate2 LoadCertificate(string key) => Reading($"{key}.certificateFile or {key}.keyFile", () =>
    {
        // By way of PKCS #12, because Windows cannot serve TLS with a key that was read from PEM.
        using var pem = X509Certificate2.CreateFromPemFile(CertificateFile, KeyFile);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    });

    public static X509Certificate2Collection LoadAll(string file, string key) => Reading(key, () =>
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(file);
        return certificates.Count > 0 ? certificates : throw new CryptographicException("It holds no certificate.");
    });

    private static T Reading<T>(string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Setting.Bad(key, $"is not a usable PEM file: {error.Message.TrimEnd('.')}");
        }
    }
}
