using ScottPlot;

namespace Plotting;

/// <summary>The pixels between a picture's axes, and those around them.</summary>
internal readonly record struct Frame(int Width, int Height, PixelPadding Margins)
{
    private const int MostPixels = 20_000;

    public int OuterWidth => Width + (int)Margins.Horizontal;

    public int OuterHeight => Height + (int)Margins.Vertical;

    public static (int Width, int Height) Checked((int Width, int Height) size) =>
        size is { Width: > 0 and <= MostPixels, Height: > 0 and <= MostPixels }
            ? size
            : throw new ArgumentOutOfRangeException(
                nameof(size),
                Invariant($"A picture's Size must be from 1 to {MostPixels} pixels each way, not {size}.")
            );

    public static (Vector2D LowerLeft, Vector2D UpperRight)? Checked(
        (Vector2D LowerLeft, Vector2D UpperRight)? window
    ) =>
        window is not var (lower, upper)
        || (upper - lower is { X: > 0, Y: > 0 } extent && double.IsFinite(extent.X + extent.Y))
            ? window
            : throw new ArgumentException("A Window's second corner must lie above and right of its first.");
}
