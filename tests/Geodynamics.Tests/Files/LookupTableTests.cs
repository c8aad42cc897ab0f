namespace Geodynamics.Tests;

public class LookupTableTests
{
    [Theory]
    [InlineData("depth,density\n0,3.5\n100,4.5\n")]
    [InlineData("0,3.5\r100,4.5")]
    [InlineData("\uFEFFA profile, of 1981\r\n\r\nTiefe;Dichte\r\n100;4,5\r\n;\r\n0;3,5;\r\n")]
    [InlineData("sep=;\n\"depth\";\"density\"\n\"0\";\"3,5\"\n\"1E+02\";\"4,5\"")]
    [InlineData("# 2 columns\n  0   3.5\n# a remark\n1.0D2 \t 4.5")]
    [InlineData("depth\tdensity\nkm\tg/cm³\n0\t3,5\n100\t4,5")]
    [InlineData("0 3,5\n100 4,5")]
    public void A_table_reads_the_same_however_it_was_saved(string text) => Read(text).At(25).Should().Be(3.75);

    [Fact]
    public void Columns_are_found_by_name_and_a_repeated_depth_is_a_jump()
    {
        var table = Read(
                "layer,Radius (km),Density "
                    + "[kg/m3],depth\nlower,5000,50,1371\nlower,5711,40,660\nupper,5711,30,660\nupper,6371,20,0",
                "density",
                by: "depth"
            )
            .Scaled(1000, 100);
        new[] { 0, 330e3, 660e3, 1371e3 }.Select(table.At).Should().Equal(2000, 2500, 4000, 5000);
        Refuses<ArgumentOutOfRangeException>(() => table.At(-1), "*-1 is outside*from 0 to 1.371E+06*");
    }

    [Theory]
    [InlineData("0,3,5\n100,4,5", "Line 1*3 columns*")]
    [InlineData("z,rho\n0,3\n100,4,5", "Line 3*3 columns*")]
    [InlineData("z;rho\n0;3,5\n1.000;4,5", "Line 2*decimals or thousands*")]
    [InlineData("z,rho\n0,\"3,300\"\n100,\"4,500\"", "Line 2*decimals or thousands*")]
    [InlineData("z,rho\nO,3\n50,4\n100,5", "Line 2*neither*")]
    [InlineData("z,rho\n0,3\n50,n/a\n100,5", "Line 3*'n/a'*")]
    [InlineData("z,rho\n#N/A,3\n50,4\n100,5", "Line 2*neither*")]
    [InlineData("z,rho\n0,3\n#REF!,4\n100,5", "Line 3*REF*")]
    [InlineData("z,rho\n0,3\n50\n100,5", "Line 3*1 columns*")]
    [InlineData("z,rho\n0,3\n100,4\n50,5", "Line 4*out of order*")]
    [InlineData("z,rho\n0,3", "Line 2*another row*")]
    [InlineData("z,rho\n", "*no line with two numbers*")]
    public void What_is_wrong_or_ambiguous_is_named_by_its_line(string text, string message) =>
        Refuses<InvalidDataException>(() => Read(text), message);

    private static LookupTable Read(string text, string? column = null, string? by = null)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["table.csv"], text);
        return LookupTable.ReadCsv(folder["table.csv"], column, by);
    }
}
