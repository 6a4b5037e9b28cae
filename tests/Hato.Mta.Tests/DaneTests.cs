using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Hato.Mail.Resolving;
using Hato.Mta.Sending;

namespace Hato.Mta.Tests;

public class DaneTests
{
    private static readonly X509Certificate2 Root = Certificates.Make("Root");
    private static readonly X509Certificate2 Issuer = Certificates.Make("Issuer", Root);
    private static readonly X509Certificate2 Leaf = Certificates.Make("mx.far.test", Issuer);

    [Fact]
    public void Every_usable_kind_of_record_matches() => Assert.All(
        [
            new Tlsa(3, 0, 0, Convert.ToHexString(Leaf.RawData)),
            new Tlsa(3, 0, 2, Convert.ToHexString(SHA512.HashData(Leaf.RawData))),
            new Tlsa(2, 0, 1, Convert.ToHexString(SHA256.HashData(Issuer.RawData))),
            new Tlsa(2, 0, 0, Convert.ToHexString(Root.RawData)),
            Anchor(Issuer),
        ],
        record => Assert.Equal((true, null), (Dane.IsUsable(record), FindFault(record, Leaf, Issuer))));

    [Fact]
    public void An_anchor_that_is_shown_must_really_vouch_for_the_certificate()
    {
        var impostor = Certificates.Make("Issuer");
        var customer = Certificates.Make("customer.test", Issuer);

        Assert.Null(FindFault(Anchor(Root), Leaf, Issuer, Root));
        Assert.NotNull(FindFault(Anchor(Issuer), Certificates.Make("mx.far.test", impostor), Issuer));
        Assert.NotNull(FindFault(Anchor(Root), Certificates.Make("mx.far.test", impostor), Issuer, Root));
        Assert.NotNull(FindFault(Anchor(Issuer), Certificates.Make("mx.far.test", impostor), impostor, Issuer));
        Assert.NotNull(FindFault(Anchor(Issuer), Certificates.Make("mx.far.test", customer), customer, Issuer));
        Assert.NotNull(FindFault(Anchor(Issuer), Certificates.Make("mx.far.test", Issuer, isExpired: true), Issuer));
        Assert.NotNull(FindFault(Anchor(Issuer) with { Usage = 3 }, Leaf, Issuer));
    }

    private static Tlsa Anchor(X509Certificate2 certificate) => new(2, 1, 1, Certificates.KeyDigest(certificate));

    private static string FindFault(Tlsa record, X509Certificate2 leaf, params X509Certificate2[] others)
    {
        using var presented = new X509Chain();
        presented.ChainPolicy.ExtraStore.AddRange(others);
        return new Dane([record], ["mx.far.test"]).FindFault(leaf, presented, default);
    }
}
