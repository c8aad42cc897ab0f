namespace Geodynamics;

/// <summary>The columns of a layer along gravity, one below each facet of its top.</summary>
internal sealed class Columns
{
    private readonly Layer layer;
    private readonly CellSide[] tops;

    // The coordinate along the layer at which each starts, in rising order.
    private readonly double[] starts;

    public Columns(Layer layer, string top)
    {
        this.layer = layer;
        tops = [.. layer.Mesh.BoundaryFacets(top).Select(facet => layer.Mesh.Facets[facet].Here).OrderBy(StartOf)];
        starts = Array.ConvertAll(tops, StartOf);

        // The top of a layer runs to the left, and around a centre its angle rises.
        double StartOf(CellSide side) => Along(layer.Mesh.Position(side.At(0)));
    }

    public Layer Layer => layer;

    /// <summary>The column that holds a position.</summary>
    public int At(Vector2D position)
    {
        var found = Array.BinarySearch(starts, Along(position));
        var column = found < 0 ? ~found - 1 : found;
        return column >= 0 ? column
            : layer.Gravity.Centre is not null && Along(Top(tops.Length - 1, 1).Position) < starts[^1] ? tops.Length - 1
            : 0;
    }

    /// <summary>The point on a column's top, at a share of its width.</summary>
    public (int Cell, Vector2D Position) Top(int column, double share) =>
        (tops[column].Cell, layer.Mesh.Position(tops[column].At(share)));

    /// <summary>The width of a column at the level of a position.</summary>
    public double Width(int column, Vector2D position)
    {
        var (start, end) = (Top(column, 0).Position, Top(column, 1).Position);
        return layer.Gravity.Centre is { } centre
            ? Math.Atan2((start - centre).Cross(end - centre), (start - centre).Dot(end - centre))
                * (position - centre).Length
            : Math.Abs(layer.Up(position).Cross(end - start));
    }

    private double Along(Vector2D position) =>
        layer.Gravity.Centre is { } centre
            ? Math.Atan2(position.Y - centre.Y, position.X - centre.X)
            : -layer.Across(position);
}
