using System.Collections.Concurrent;
using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>Measures of fields at their dofs, by which the solvers steer.</summary>
internal static class FieldMeasures
{
    /// <summary>The share of its size within which a field counts as uniform.</summary>
    public const double RoundOffRange = 1e-9;

    /// <summary>The share of its size that a smaller range counts as.</summary>
    public const double NearlyUniform = 1e-3;

    private static readonly ConcurrentDictionary<int, double[]> NodeWeights = [];

    /// <summary>Whether a field's range is no more than the solves leave in a uniform one.</summary>
    public static bool IsUniform(this Field field) => field.Range <= RoundOffRange * field.LargestMagnitude;

    public static double Dot(this Field field, ReadOnlySpan<double> load) =>
        TensorPrimitives.Dot(field.Coefficients, load);

    /// <summary>The sum of the first few fields, each times its weight. One in a given array holds only until that is written again.</summary>
    public static Field Combine(this IEnumerable<Field> fields, double[] weights, double[]? into = null) =>
        new(Vectors.Combine([.. fields.Select(field => field.Values)], weights, into), fields.First().Space);

    /// <summary>The field plus a constant.</summary>
    public static Field Shifted(this Field field, double constant) =>
        new(Array.ConvertAll(field.Values, value => value + constant), field.Space);

    /// <summary>The size of what the cells resolve. Each counts alike, since a mesh is fine where the field matters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double RootMeanSquareOfCellMeans(this Field field)
    {
        var space = field.Space;
        var weights = NodeWeights.GetOrAdd(space.Degree, MeansOfBasis);
        var count = space.Mesh.Cells.Count;
        var sum = 0.0;
        for (var cell = 0; cell < count; cell++)
        {
            var dofs = space.CellDofs(cell);
            var mean = 0.0;
            for (var node = 0; node < dofs.Length; node++)
                mean += weights[node] * field.Values[dofs[node]];
            sum += mean * mean;
        }

        return Math.Sqrt(sum / count);
    }

    private static double[] MeansOfBasis(int degree)
    {
        var (element, rule) = (LagrangeElement.OfDegree(degree), Quadrature.OnTriangle(degree));
        var terms = rule.Points.Zip(rule.Weights, (point, weight) =>
            element.Evaluate(point).Select(basis => weight * basis.Value).ToArray()
        );
        return Vectors.AddTo(new double[element.Nodes.Count], terms);
    }

    /// <summary>The linear field that has, at each vertex, the mean of the cells around it. It keeps the integral.</summary>
    public static Field MeansAtVertices(this Field field, FunctionSpace vertices)
    {
        var means = new double[vertices.DofCount];
        var areas = new double[vertices.DofCount];
        var values = vertices.Mesh.AtCentroids(field.Value);
        for (var cell = 0; cell < values.Length; cell++)
        {
            var area = vertices.Mesh.Geometry.Areas[cell];
            foreach (var dof in vertices.CellDofs(cell))
            {
                areas[dof] += area;
                means[dof] += (values[cell] - means[dof]) * area / areas[dof];
            }
        }

        return new Field(means, vertices);
    }

    public static bool HasOneSign(this Field field) => field.Minimum > 0 || field.Maximum < 0;

    /// <summary>A positive size for differences: the range, unless the field is nearly uniform or zero.</summary>
    public static double Magnitude(this Field field) =>
        Math.Max(field.Range, NearlyUniform * field.LargestMagnitude) is var size and > 0 ? size : 1;
}
