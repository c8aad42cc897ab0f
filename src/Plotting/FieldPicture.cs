using ScottPlot;
using SkiaSharp;

namespace Plotting;

/// <summary>
/// A quantity over a mesh in the viridis colour map, with its bar and equal axes, and with any streamlines, cells and
/// tracers on top.
/// </summary>
public sealed class FieldPicture : Picture
{
    private const int StreamlineCount = 14,
        Shades = 48;

    private static readonly PixelPadding BareMargins = new(left: 60, right: 120, bottom: 40, top: 45);
    private static readonly PixelPadding LabelledMargins = new(left: 95, right: 150, bottom: 65, top: 45);

    private readonly Mesh mesh;
    private readonly Func<MeshPoint, double>? quantity;
    private readonly Vector2D lower,
        upper;

    /// <summary>A picture of a scalar field.</summary>
    public FieldPicture(Field field)
        : this(field.Space.Mesh, field.Value) { }

    /// <summary>A picture of a vector field's magnitude.</summary>
    public FieldPicture(VectorField field)
        : this(field.Mesh, point => field.Value(point).Length) { }

    /// <summary>
    /// A picture of any quantity, which is called from several threads, or of the mesh's outline alone.
    /// </summary>
    public FieldPicture(Mesh mesh, Func<MeshPoint, double>? quantity = null)
    {
        this.mesh = mesh;
        this.quantity = quantity;
        Vector2D[] outline =
        [
            .. Edges(boundaryOnly: true).SelectMany(edge => edge),
            .. mesh.Cells.Select(cell => mesh.Vertices[cell.A]),
        ];
        lower = (outline.Min(at => at.X), outline.Min(at => at.Y));
        upper = (outline.Max(at => at.X), outline.Max(at => at.Y));
    }

    /// <summary>The heading. By default there is none.</summary>
    public string? Title { get; init; }

    /// <summary>The unit of the axes. By default they show the mesh's own coordinates.</summary>
    public PhysicalUnit? LengthUnit { get; init; }

    /// <summary>The unit of the colour bar. By default it shows the values as they are.</summary>
    public PhysicalUnit? Unit { get; init; }

    /// <summary>Whether the colours follow the logarithm, as suits a viscosity.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>A stream function, whose contours are drawn. By default there is none.</summary>
    public Field? Streamlines { get; init; }

    /// <summary>Whether to draw the cells' edges.</summary>
    public bool ShowsMesh { get; init; }

    /// <summary>Points to draw, such as tracers. By default there are none.</summary>
    public IReadOnlyList<Vector2D> Points { get; init; } = [];

    /// <summary>
    /// A value for each point, which colours it if the picture has no other quantity. By default points are black.
    /// </summary>
    public IReadOnlyList<double>? PointValues { get; init; }

    internal override (int Width, int Height) Size =>
        (Area.Width + (int)Margins.Horizontal, Area.Height + (int)Margins.Vertical);

    /// <summary>The pixels of the data, in the proportions of the mesh, which makes the axes equal.</summary>
    private (int Width, int Height) Area
    {
        get
        {
            var extent = upper - lower;
            var scale = Math.Min(1100 / extent.X, 560 / extent.Y);
            return (Math.Max(1, (int)Math.Round(scale * extent.X)), Math.Max(1, (int)Math.Round(scale * extent.Y)));
        }
    }

    internal override void Draw(SKCanvas canvas, int left = 0, int top = 0)
    {
        if (PointValues is not null && PointValues.Count != Points.Count)
            throw new ArgumentException(Invariant($"There are {Points.Count} points, but {PointValues.Count} values."));
        using var plot = Style.NewPlot(Title);
        plot.HideGrid();
        plot.Layout.Fixed(Margins);
        if (LengthUnit is not null)
        {
            plot.XLabel($"x ({LengthUnit})");
            plot.YLabel($"y ({LengthUnit})");
        }
        var colours = quantity is null
            ? AddColouredPoints(plot)
            : AddColours(plot, new Tessellation(mesh, point => Scale(quantity(point))));
        if (quantity is not null || PointValues is null)
            plot.Add.Plottable(Lines(Points.Select(point => new[] { point }), Colors.Black, DotSize));
        if (ShowsMesh)
            plot.Add.Plottable(Lines(Edges(boundaryOnly: false), Colors.Black.WithAlpha(0.7), 1));
        if (Streamlines is not null)
            plot.Add.Plottable(
                Lines(
                    new Tessellation(Streamlines.Space.Mesh, Streamlines.Value).Contours(StreamlineCount),
                    quantity is null ? Colors.Black : Colors.White,
                    1.1f
                )
            );
        plot.Add.Plottable(Lines(Edges(boundaryOnly: true), Colors.Black, 1.2f));
        if (colours is not null)
        {
            var bar = plot.Add.ColorBar(colours);
            bar.Label = Unit?.Symbol ?? "";
            bar.Axis.TickLabelStyle.FontSize = 14;
            bar.Axis.TickGenerator = IsLogarithmic
                ? Style.LogarithmicTicks(colours.Range.Min, colours.Range.Max)
                : Style.LinearTicks();
        }

        plot.Axes.SetLimits(Shown(lower).X, Shown(upper).X, Shown(lower).Y, Shown(upper).Y);
        Style.Render(plot, canvas, left, top, Size);
    }

    private PixelPadding Margins => LengthUnit is null && Unit is null ? BareMargins : LabelledMargins;

    private float DotSize =>
        (float)Math.Clamp(0.75 * Math.Sqrt((double)Area.Width * Area.Height / Math.Max(1, Points.Count)), 1.3, 2.5);

    private Vector2D Shown(Vector2D position) => position / (LengthUnit?.Size ?? 1);

    private Overlay Lines(IEnumerable<Vector2D[]> strokes, Color colour, float width) =>
        new(strokes.Select(stroke => Array.ConvertAll(stroke, Shown)), colour, width);

    private double Scale(double value) =>
        value / (Unit?.Size ?? 1) is var shown
        && (IsLogarithmic ? Math.Log10(shown) : shown) is var scaled
        && double.IsFinite(scaled)
            ? scaled
            : throw new ArgumentException(
                Invariant($"The quantity has the value {value}, ")
                    + Invariant($"which a {(IsLogarithmic ? "logarithmic" : "linear")} colour scale cannot show.")
            );

    private ColourScale AddColours(Plot plot, Tessellation values)
    {
        var colours = new ColourScale(values.Lowest, values.Highest);
        var heatmap = plot.Add.Heatmap(values.Rasterise(lower, upper, Area.Width, Area.Height));
        heatmap.Rectangle = new CoordinateRect(Shown(lower).X, Shown(upper).X, Shown(lower).Y, Shown(upper).Y);
        heatmap.Colormap = colours.Colormap;
        heatmap.ManualRange = colours.Range;
        return colours;
    }

    private ColourScale? AddColouredPoints(Plot plot)
    {
        if (PointValues?.Select(Scale).ToArray() is not { Length: > 0 } values)
            return null;

        // Several rounds of every shade keep the last one from covering the others.
        var colours = new ColourScale(values.Min(), values.Max());
        foreach (
            var shade in Points
                .Index()
                .GroupBy(point =>
                    (Round: point.Index % 7, Level: Math.Round(Shades * colours.Range.Normalize(values[point.Index])))
                )
                .OrderBy(shade => shade.Key)
        )
            plot.Add.Plottable(
                Lines(
                    shade.Select(point => new[] { point.Item }),
                    colours.Colormap.GetColor(shade.Key.Level / Shades),
                    DotSize
                )
            );
        return colours;
    }

    private IEnumerable<Vector2D[]> Edges(bool boundaryOnly)
    {
        var pieces = mesh.GeometryOrder == 1 ? 1 : 8;
        return mesh
            .Facets.Where(facet => facet.IsBoundary || !boundaryOnly)
            .Select(facet =>
                Enumerable.Range(0, pieces + 1).Select(k => mesh.Position(facet.Here.At((double)k / pieces))).ToArray()
            );
    }

    /// <summary>A constant gets a range around it, so that round-off is not drawn as a pattern.</summary>
    private sealed class ColourScale(double lowest, double highest) : IHasColorAxis
    {
        public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

        public ScottPlot.Range Range { get; } =
            highest - lowest > 1e-9 * Math.Abs(highest)
                ? new ScottPlot.Range(lowest, highest)
                : new ScottPlot.Range(
                    lowest - Math.Max(0.5, Math.Abs(lowest) / 2),
                    highest + Math.Max(0.5, Math.Abs(lowest) / 2)
                );

        public ScottPlot.Range GetRange() => Range;
    }
}
