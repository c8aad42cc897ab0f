using System.Runtime.InteropServices;

namespace Geodynamics;

/// <summary>A velocity that a user gives in some cells of a mesh. It is safe to share between threads.</summary>
/// <param name="mesh">The whole mesh.</param>
/// <param name="velocity">The velocity at a point and a time.</param>
/// <param name="degree">That of its interpolation in each cell.</param>
/// <param name="holdsIn">Whether it holds in a cell. In the others it counts as zero.</param>
internal sealed class PrescribedFlow(
    Mesh mesh,
    Func<MeshPoint, double, Vector2D> velocity,
    int degree,
    Func<int, bool> holdsIn
)
{
    // Nodes are sampled just inside their cell, so that a velocity may jump along an edge.
    private const double Inset = 1e-9;

    private readonly FunctionSpace space = FunctionSpace.Discontinuous(mesh, degree);
    private Moment? latest;

    public VectorField At(double time)
    {
        var moment = latest;
        if (moment?.Time != time)
            latest = moment = new Moment(time, Interpolate(time));
        return moment.Velocity;
    }

    /// <summary>Its components at the centroids.</summary>
    public double[] Samples(double time)
    {
        var velocities = mesh.AtCentroids(point => holdsIn(point.Cell) ? velocity(point, time) : default);
        return MemoryMarshal.Cast<Vector2D, double>(velocities).ToArray();
    }

    private VectorField Interpolate(double time)
    {
        var x = new double[space.DofCount];
        var y = new double[space.DofCount];
        var nodes = LagrangeElement
            .OfDegree(degree)
            .Nodes.Select(node => node + Inset * (ReferenceTriangle.Centroid - node));
        mesh.ForEachPoint(nodes, point =>
        {
            var dof = space.CellDofs(point.Cell)[point.Index];
            var own = holdsIn(point.Cell) ? velocity(point, time) : default;
            (x[dof], y[dof]) = own.IsFinite
                ? own
                : throw new ArgumentException(
                    Invariant(
                        $"The prescribed velocity is not finite: it is {own} at {point.Position}, at time {time}."
                    )
                );
        });
        return VectorField.FromComponents(new Field(space, x), new Field(space, y));
    }

    private sealed record Moment(double Time, VectorField Velocity);
}
