using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FleetTwin.Battery;

namespace FleetTwin.Ingest.Transport;

internal static class ClientTls
{
    /// <summary>Loads the certificates that the options name. Null without TLS.</summary>
    public static SslClientAuthenticationOptions? Load(BrokerClientOptions options)
    {
        if (!options.UsesTls)
        {
            return null;
        }

        var tls = new SslClientAuthenticationOptions { TargetHost = options.ParseAddress().Host };
        if (options.CaFile is { } caFile)
        {
            tls.CertificateChainPolicy = Read(caFile, () => TrustOnly(caFile));
        }

        if (options.CertificateFile is { } certificateFile)
        {
            tls.ClientCertificates = [Read(certificateFile, () => WithKey(certificateFile, options.KeyFile))];
        }

        return tls;
    }

    private static X509ChainPolicy TrustOnly(string path)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true };
        policy.CustomTrustStore.ImportFromPemFile(path);
        return policy.CustomTrustStore.Count > 0 ? policy : throw new CryptographicException("It holds no certificate.");
    }

    private static X509Certificate2 WithKey(string path, string? keyPath)
    {
        // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
        using var pem = X509Certificate2.CreateFromPemFile(path, keyPath);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }

    private static T Read<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{path} cannot be used for TLS: {error.Message} Give a PEM file.", error);
        }
    }
}
