using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace FleetTwin.Silo.Clustering;

/// <summary>TLS in which each side admits only a certificate from the cluster's own authority. Silos meet by IP address, so names are not compared.</summary>
internal sealed class MutualTls(ClusterTlsOptions options)
{
    private readonly X509Certificate2 _certificate = options.LoadCertificate("cluster.tls");
    private readonly X509Certificate2Collection _authorities = Access.TlsOptions.LoadAll(options.CaFile, "cluster.tls.caFile");

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = _certificate;
        tls.ClientCertificateMode = tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (remote, _, _) => IsSigned(remote);
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "fleettwin";
    }

    private bool IsSigned(X509Certificate2 remote)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);

        // Looking up revocations or issuers would contact hosts that nobody configured.
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(remote);
    }
}
