using System.Xml.Linq;
using SkiaSharp;

namespace Plotting.Tests;

public sealed class PictureTests : IDisposable
{
    private static readonly Mesh Ring = Mesh.Annulus(1, 2, 2, 12);

    private readonly TemporaryFolder folder = new();

    [Fact]
    public void A_field_is_drawn_upright_in_viridis_with_its_hole_left_white()
    {
        new FieldPicture(Ring, at => Math.Exp(at.Y)) { IsLogarithmic = true }.Save(folder["a.png"]);
        using var image = SKBitmap.Decode(folder["a.png"]);

        // The ring fills a square of 560 pixels from (60, 45). Viridis runs from purple through teal to yellow.
        image.GetPixel(340, 325).Should().Be(SKColors.White);
        new[] { image.GetPixel(340, 600).Hue, image.GetPixel(100, 325).Hue, image.GetPixel(340, 50).Hue }
            .Should()
            .Equal([287f, 177f, 55f], (a, b) => Math.Abs(a - b) < 6);
    }

    [Fact]
    public void Streamlines_lie_on_their_levels_in_curved_cells() =>
        new Tessellation(Ring, at => at.Position.Length)
            .Contours(2)
            .SelectMany(piece => piece)
            .Select(at => Math.Round(at.Length, 2))
            .Distinct()
            .Should()
            .BeEquivalentTo([1.25, 1.75]);

    [Fact]
    public void A_grid_is_written_as_SVG()
    {
        var field = Field.Interpolate(FunctionSpace.Continuous(Ring, 2), at => at.X);
        Picture
            .Grid(
                2,
                [
                    new FieldPicture(Ring)
                    {
                        Streamlines = field,
                        ShowsMesh = true,
                        Points = [(1.5, 0), (0, 1.5)],
                        PointValues = [1, 2],
                    },
                    new LinePicture(new Curve("error", [(0.1, 1e-2), (0.01, 1e-4)]) { ReferenceSlope = 2 })
                    {
                        IsLogarithmic = true,
                    },
                ]
            )
            .Save(folder["a.svg"]);
        var root = XDocument.Load(folder["a.svg"]).Root!;
        (root.Name.LocalName, (int)root.Attribute("width")!).Should().Be(("svg", 2 * 740));
        root.Descendants().Count(element => element.Name.LocalName == "path").Should().BeGreaterThan(5);
    }

    [Fact]
    public void What_cannot_be_drawn_is_refused_and_leaves_no_file()
    {
        new FieldPicture(Ring)
            .Invoking(picture => picture.Save(folder["a.jpg"]))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*.png or .svg*");
        new FieldPicture(Ring, at => at.X) { IsLogarithmic = true }
            .Invoking(picture => picture.Save(folder["a.png"]))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*logarithmic*");
        Directory.GetFiles(folder.Root).Should().BeEmpty();
    }

    public void Dispose() => folder.Dispose();
}
