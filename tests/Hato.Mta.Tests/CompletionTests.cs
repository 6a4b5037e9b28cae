using Hato.Mta.Receiving;

namespace Hato.Mta.Tests;

public class CompletionTests
{
    [Theory]
    [InlineData(" root\n", " root@d\n")]
    [InlineData(" root (Cron, the daemon)\n", " root@d (Cron, the daemon)\n")]
    [InlineData(" Ann <ann>,\n bob, \"Doe, J\" <j@x>, < carl >\n",
        " Ann <ann@d>,\n bob@d, \"Doe, J\" <j@x>, < carl@d >\n")]
    [InlineData(" team: ann, bob;\n", " team: ann@d, bob@d;\n")]
    [InlineData(" undisclosed-recipients:;\n", null)]
    [InlineData(" Ann Smith\n", null)]
    [InlineData(" Doe, John <j@x>\n", null)]
    [InlineData(" =?utf-8?q?Zo=C3=AB?=, a@[IPv6:::1], <>, \"open\n", null)]
    public void A_bare_name_gets_the_domain_and_no_other_byte_changes(string value, string expected) =>
        Assert.Equal(expected ?? value, Completion.Qualify(value, "d"));
}
