using System.Security.Cryptography;
using System.Text;
using CsCheck;
using Hato.Mail.Authentication;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Content;
using Hato.Mail.Resolving;

namespace Hato.Mail.Tests;

public sealed class SignatureTests : IDisposable
{
    private const string Letter = "From: ann@example.org\nSubject: hello\n\nbody\n";
    private const string KeyName = "s._domainkey.example.org";

    private static readonly Signer Signer = new(SigningKey.NewRsa(1024), "example.org", "s");
    private static readonly string Signed = Signer.SignWithDkim(ToMessage(Letter)) + Letter;

    private readonly DnsServer dns = new();

    public void Dispose() => dns.Dispose();

    [Theory]
    [InlineData("\n", "\r\n", "Valid")]
    [InlineData("Subject: hello", "subject :  hello\n ", "Valid")]
    [InlineData("body\n", "body \n\n\n", "Valid")]
    [InlineData("body", "Body", "Invalid")]
    [InlineData("hello", "bye", "Invalid")]
    [InlineData("DKIM-Signature:", "From: eve@example.net\nDKIM-Signature:", "Invalid")]
    [InlineData("v=1;", "v=2;", "Malformed")]
    [InlineData("v=1;", "v=1; v=1;", "Malformed")]
    [InlineData("v=1;", "v=1; i=@example.net;", "Malformed")]
    [InlineData("v=1;", "v=1; l=-1;", "Malformed")]
    [InlineData("v=1;", "v=1; l=99999999999999999999;", "Invalid")]
    [InlineData("from:", "", "Malformed")]
    [InlineData("rsa-sha256", "rot-13", "UnknownKeyType")]
    [InlineData("rsa-sha256", "ed25519-sha256", "BadKeyRecord")]
    [InlineData(" s=s;", " s=gone;", "NoKeyRecord")]
    [InlineData(" s=s;", " s=down;", "DnsError")]
    public async Task A_change_to_a_signed_message(string old, string changed, string expected)
    {
        dns.Txt(KeyName, Signer.Key.Record).Fail("down._domainkey.example.org");

        Assert.Equal(expected, $"{Assert.Single(await Check(Signed.Replace(old, changed)).Dkim).State}");
    }

    [Theory]
    [InlineData("cv=none;", "cv=none;", "its seal holds")]
    [InlineData("cv=none;", "cv=none;;", "seal 1: its tags are not well formed")]
    [InlineData("cv=none;", "cv=none; 1x=y;", "seal 1: its tags are not well formed")]
    [InlineData("cv=none;", "cv=none; x=\u0001;", "seal 1: its tags are not well formed")]
    [InlineData(" c=relaxed", " =; c=relaxed", "message signature 1: its tags are not well formed")]
    [InlineData("h=from", "h=ARC-Seal:from", "message signature 1: it covers ARC-Seal")]
    [InlineData("Results: i=1; mx;", "Results: mx; i=1;", "do not make up")]
    [InlineData("i=1;", "i=001;", "do not make up")]
    public async Task ARC_fields_must_keep_to_their_syntax(string old, string changed, string reason)
    {
        dns.Txt(KeyName, Signer.Key.Record);
        var set = Signer.SealWithArc(ToMessage(Letter), "mx; spf=none", isChainWhole: true);

        Assert.Contains(reason, (await Check(set.Replace(old, changed) + Letter).Arc).Reason);
    }

    [Theory]
    [InlineData("k=rsa", "t=y", "InvalidButTesting")]
    [InlineData("p=", "p=; n=", "Revoked")]
    [InlineData("p=", "p=AAAA; n=", "BadKeyRecord")]
    [InlineData("k=rsa", "k=dsa", "UnknownKeyType")]
    [InlineData("k=rsa", "h=sha1", "BadKeyRecord")]
    [InlineData("k=rsa", "s=chat", "BadKeyRecord")]
    public async Task A_key_in_doubt_does_not_show_a_signature_to_be_bad(string old, string changed, string expected)
    {
        dns.Txt(KeyName, Signer.Key.Record.Replace(old, changed));

        Assert.Equal(expected, $"{Assert.Single(await Check(Signed + "more\n").Dkim).State}");
    }

    [Fact]
    public async Task A_short_key_is_too_weak()
    {
        var weak = Signer with { Key = SigningKey.NewRsa(512) };
        dns.Txt(KeyName, weak.Key.Record);

        Assert.Equal("policy", Assert.Single(await Check(weak.SignWithDkim(ToMessage(Letter)) + Letter).Dkim).Word);
    }

    [Fact]
    public async Task Only_so_many_signatures_are_checked()
    {
        var fields =
            Enumerable.Range(0, 500).Select(number => Signed[..^Letter.Length].Replace("s=s;", $"s=s{number};"));

        Assert.Equal(MailLimits.Signatures + 1, (await Check(string.Concat(fields) + Letter).Dkim).Length);
        Assert.Equal(MailLimits.Signatures, dns.Questions.Count);
    }

    [Fact]
    public void A_body_hashes_the_same_wherever_its_writes_are_split()
    {
        foreach (var text in Property.TextFrom(12, "a", " ", "\t", "\r", "\n", "\r\n").Examples(300))
        {
            foreach (var form in Enum.GetValues<Canonicalization>())
                Assert.Equal(Hash(form, [text]), Hash(form, text.Select(character => $"{character}")));
        }

        static byte[] Hash(Canonicalization form, IEnumerable<string> writes)
        {
            var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            var body = new CanonicalBody(hash.AppendData, form);
            foreach (var part in writes)
                body.Write(Encoding.ASCII.GetBytes(part));
            body.Finish(endsEmptyBody: true);
            return hash.GetHashAndReset();
        }
    }

    [Fact]
    public async Task No_damage_to_a_signature_is_more_than_a_finding()
    {
        dns.Txt(KeyName, Signer.Key.Record);
        var both = Signer.SignWithDomainKeys(ToMessage(Letter)) + Signed;
        var damage = Gen.Select(
            Gen.Int[0, both.Length - 9], Gen.Int[0, 8], Property.TextFrom(3, ";", "=", ":", "\n", " ", "é", "@", "."));

        foreach (var (place, length, text) in damage.Examples(400))
        {
            var checks = Check(both.Remove(place, length).Insert(place, text) + "added\n");
            Finding[] findings =
                [.. await checks.Dkim, .. await checks.DomainKeys, await checks.Arc, await checks.Dmarc];
            Assert.DoesNotContain(findings, finding => finding.Result == AuthResult.Pass);
        }
    }

    private static Message ToMessage(string text) => new(new MessageContent(Encoding.UTF8.GetBytes(text)));

    private SenderChecks Check(string text) => new(ToMessage(text), new Resolver(dns.EndPoint));
}
