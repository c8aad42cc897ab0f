using System.Xml.Linq;
using SkiaSharp;

namespace Plotting.Tests;

public sealed class PictureTests : IDisposable
{
    private static readonly Mesh Ring = Mesh.Annulus(1, 2, 2, 12);

    private static readonly Mesh Square = Mesh.UnitSquare(2);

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
        (root.Name.LocalName, (int)root.Attribute("width")!).Should().Be(("svg", 2 * (95 + 560 + 120)));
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

    [Fact]
    public void A_diverging_scale_is_blue_below_zero_and_red_above()
    {
        using var image = Drawn(new FieldPicture(Square, at => at.X - 0.25) { IsDiverging = true });
        var (negative, zero, positive) = (At(image, 0.02, 0.5), At(image, 0.25, 0.5), At(image, 0.6, 0.5));
        negative.Blue.Should().BeGreaterThan(negative.Red);
        positive.Red.Should().BeGreaterThan(positive.Blue);
        Math.Min(zero.Red, zero.Blue).Should().BeGreaterThan(220);
    }

    [Fact]
    public void A_window_with_a_range_shows_what_a_mesh_of_that_part_would()
    {
        var large = Mesh.Rectangle((-3, -2), (4, 5), columns: 7, rows: 7);
        using var part = Drawn(new FieldPicture(large, at => at.X) { Window = ((0, 0), (1, 1)), Range = (0, 1) });
        using var whole = Drawn(new FieldPicture(Square, at => at.X));
        foreach (var x in (double[])[0.1, 0.5, 0.9])
            At(part, x, 0.3).Hue.Should().BeApproximately(At(whole, x, 0.3).Hue, 2);
    }

    [Fact]
    public void Values_beyond_a_logarithmic_range_have_the_colours_of_its_ends()
    {
        using var image = Drawn(
            new FieldPicture(Square, at => 100 * at.X - 20) { IsLogarithmic = true, Range = (1, 10) }
        );
        At(image, 0.1, 0.5).Hue.Should().BeApproximately(287, 6);
        At(image, 0.9, 0.5).Hue.Should().BeApproximately(55, 6);
    }

    [Fact]
    public void A_magnified_picture_has_the_same_colours_at_twice_the_pixels()
    {
        var picture = new FieldPicture(Square, at => at.X + at.Y);
        picture.Save(folder["large.png"], magnification: 2);
        using var large = SKBitmap.Decode(folder["large.png"]);
        using var small = Drawn(picture);
        (large.Width, large.Height).Should().Be((2 * small.Width, 2 * small.Height));
        large.GetPixel(1000, 400).Hue.Should().BeApproximately(small.GetPixel(500, 200).Hue, 2);
    }

    [Fact]
    public void Arrows_point_along_the_flow_and_stay_out_of_a_hole()
    {
        var rotation = VectorField.Curl(
            Field.Interpolate(FunctionSpace.Continuous(Ring, 4), at => -at.Position.LengthSquared / 2)
        );
        var shafts = Strokes.Arrows(rotation, (-2, -2), (2, 2), spacing: 0.4).Where(stroke => stroke.Length == 2);
        shafts
            .Select(shaft => (Centre: (shaft[0] + shaft[1]) / 2, Arrow: shaft[1] - shaft[0]))
            .Should()
            .HaveCountGreaterThan(40)
            .And.OnlyContain(shaft =>
                shaft.Centre.Length > 0.99
                && shaft.Centre.Cross(shaft.Arrow) > 0.99 * shaft.Centre.Length * shaft.Arrow.Length
            );
    }

    [Fact]
    public void Thinning_draws_about_as_many_points_as_are_asked_for()
    {
        var lattice = Enumerable.Range(0, 10_000).Select(k => new Vector2D(k % 100 + 0.5, k / 100 + 0.5) / 100);
        new FieldPicture(Square) { Points = [.. lattice], MaximumPoints = 500 }.Save(folder["a.svg"]);
        var paths = XDocument.Load(folder["a.svg"]).Descendants().Select(element => (string?)element.Attribute("d"));
        paths.Max(path => path?.Count(command => command == 'M')).Should().BeInRange(490, 510);
    }

    [Fact]
    public void Panels_with_and_without_labels_line_up()
    {
        var (bare, labelled) = (new FieldPicture(Square, _ => 1), new FieldPicture(Square, _ => 1) { Label = "one" });
        using var image = Drawn(Picture.Grid(1, bare, labelled));
        int FirstColoured(int row) =>
            Enumerable.Range(0, image.Width).First(x => image.GetPixel(x, row) == image.GetPixel(300, row));
        FirstColoured(100).Should().Be(FirstColoured(745));
    }

    [Fact]
    public void An_animation_starts_with_its_first_frame_and_numbers_the_rest()
    {
        var frames = Enumerable.Range(0, 3).Select(k => new FieldPicture(Square, _ => k) { Range = (0, 2) }).ToList();
        Picture.SaveAnimation(folder["run.png"], frames);
        using var still = SKBitmap.Decode(folder["run.png"]);
        At(still, 0.5, 0.5).Hue.Should().BeApproximately(287, 6);
        AnimatedPng
            .Chunks(File.ReadAllBytes(folder["run.png"]))
            .Where(chunk => chunk.Type is "acTL" or "fcTL" or "fdAT")
            .Select(chunk => $"{chunk.Type}{chunk.Data[3]}")
            .Should()
            .Equal("acTL3", "fcTL0", "fcTL1", "fdAT2", "fcTL3", "fdAT4");
    }

    public void Dispose() => folder.Dispose();

    /// <summary>The colour at a position of the unit square, in a picture without labels.</summary>
    private static SKColor At(SKBitmap image, double x, double y) =>
        image.GetPixel(60 + (int)(560 * x), 605 - (int)(560 * y));

    private SKBitmap Drawn(Picture picture)
    {
        picture.Save(folder["drawn.png"]);
        return SKBitmap.Decode(folder["drawn.png"]);
    }
}
