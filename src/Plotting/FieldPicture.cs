using ScottPlot;
using SkiaSharp;
using Box = FemCore.Box;

namespace Plotting;

/// <summary>
/// A quantity over a mesh, with its colour bar and equal axes, and with any streamlines, contours, arrows, cells and
/// tracers on top. Positions and values are given in the model's own units, whatever units are shown.
/// </summary>
public sealed class FieldPicture : Picture
{
    private static readonly PixelPadding BareMargins = new(left: 60, right: 120, bottom: 40, top: 45);
    private static readonly PixelPadding LabelledMargins = new(left: 95, right: 150, bottom: 65, top: 45);

    private readonly Box bounds;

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
        Mesh = mesh;
        Quantity = quantity;
        bounds = Box.Around([
            .. Strokes.Edges(mesh, boundaryOnly: true).SelectMany(edge => edge),
            .. mesh.Cells.Select(cell => mesh.Vertices[cell.A]),
        ]);
    }

    /// <summary>The heading. By default there is none.</summary>
    public string? Title { get; init; }

    /// <summary>The name of the quantity, beside the colour bar. With it or a unit, the axes are named too.</summary>
    public string? Label { get; init; }

    /// <summary>The name of the horizontal axis, to which its unit is added. The default is x.</summary>
    public string? XLabel { get; init; }

    /// <summary>The name of the vertical axis, to which its unit is added. The default is y.</summary>
    public string? YLabel { get; init; }

    /// <summary>The unit of the axes. By default they show the mesh's own coordinates.</summary>
    public PhysicalUnit? LengthUnit { get; init; }

    /// <summary>The unit of the colour bar. By default it shows the values as they are.</summary>
    public PhysicalUnit? Unit { get; init; }

    /// <summary>
    /// The values at the ends of the colour bar. Those beyond have the colour of the end. By default it covers all.
    /// </summary>
    public (double Lowest, double Highest)? Range
    {
        get;
        init =>
            field =
                value is not var (lowest, highest) || (lowest < highest && double.IsFinite(highest - lowest))
                    ? value
                    : throw new ArgumentException("A Range must be finite, and rise.", nameof(Range));
    }

    /// <summary>Whether the colours follow the logarithm, as suits a viscosity.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>
    /// Whether the colours run from blue through white to red, in place of viridis. Without a <see cref="Range"/>,
    /// white is 0, or 1 on a logarithmic scale.
    /// </summary>
    public bool IsDiverging { get; init; }

    /// <summary>The most pixels between the axes, which stay equal. The default is 1100 by 560.</summary>
    public (int Width, int Height) Size
    {
        get;
        init => field = Frame.Checked(value);
    } = (1100, 560);

    /// <summary>The part to show. By default it is the whole mesh.</summary>
    public (Vector2D LowerLeft, Vector2D UpperRight)? Window
    {
        get;
        init => field = Frame.Checked(value);
    }

    /// <summary>A stream function, whose contours are drawn. By default there is none.</summary>
    public Field? Streamlines { get; init; }

    /// <summary>
    /// A field and the values at which to draw its contours, such as isotherms. By default there are none.
    /// </summary>
    public (Field Field, IReadOnlyList<double> Levels)? Contours { get; init; }

    /// <summary>
    /// A velocity to show by arrows on a lattice, whose lengths are in proportion. By default there is none.
    /// </summary>
    public VectorField? Arrows { get; init; }

    /// <summary>Whether to draw the cells' edges.</summary>
    public bool ShowsMesh { get; init; }

    /// <summary>Points to draw, such as tracers. By default there are none.</summary>
    public IReadOnlyList<Vector2D> Points { get; init; } = [];

    /// <summary>
    /// A value for each point, which colours it if the picture has no other quantity. By default points are black.
    /// </summary>
    public IReadOnlyList<double>? PointValues { get; init; }

    /// <summary>
    /// About how many of the points in view to draw, the same ones in each frame. By default all are.
    /// </summary>
    public int MaximumPoints
    {
        get;
        init => field = Require.AboveZero(value);
    } = int.MaxValue;

    internal Mesh Mesh { get; }

    internal Func<MeshPoint, double>? Quantity { get; }

    internal Box View => Window is var (lower, upper) ? new Box(lower, upper) : bounds;

    internal bool IsLabelled => (Label ?? XLabel ?? YLabel) is not null || (LengthUnit ?? Unit) is not null;

    /// <summary>It has the proportions of the view, which makes the axes equal.</summary>
    internal override Frame Frame
    {
        get
        {
            var extent = View.Size;
            var pixels = Math.Min(Size.Width / extent.X, Size.Height / extent.Y) * extent;
            return new Frame(
                Math.Max(1, (int)Math.Round(pixels.X)),
                Math.Max(1, (int)Math.Round(pixels.Y)),
                IsLabelled ? LabelledMargins : BareMargins
            );
        }
    }

    internal override void Draw(SKCanvas canvas)
    {
        if (PointValues is not null && PointValues.Count != Points.Count)
            throw new ArgumentException(Invariant($"There are {Points.Count} points, but {PointValues.Count} values."));
        using var plot = Style.NewPlot(Title, Frame);
        new FieldLayers(this, plot, magnification: canvas.TotalMatrix.ScaleX).AddAll();
        plot.Render(canvas, Frame.OuterWidth, Frame.OuterHeight);
    }
}
