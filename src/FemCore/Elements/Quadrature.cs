using System.Collections.Concurrent;
using MathNet.Numerics.Integration;

namespace FemCore;

/// <summary>
/// A rule for integrals over the <see cref="ReferenceTriangle"/> or one of its sides. Its weights are positive, and it
/// is symmetric, so no result depends on how a cell's vertices are numbered. Immutable.
/// </summary>
public sealed class Quadrature
{
    private static readonly ConcurrentDictionary<(int Side, int Degree), Quadrature> Rules = new();

    private Quadrature((Vector2D Point, double Weight)[] rule)
    {
        PointSet = new PointSet([.. rule.Select(entry => entry.Point)]);
        WeightArray = [.. rule.Select(entry => entry.Weight)];
        Points = PointSet.Points.AsReadOnly();
        Weights = WeightArray.AsReadOnly();
    }

    /// <summary>The points, in the coordinates of the reference triangle.</summary>
    public IReadOnlyList<Vector2D> Points { get; }

    /// <summary>The weights, which sum to 1: the rule gives a mean value.</summary>
    public IReadOnlyList<double> Weights { get; }

    internal PointSet PointSet { get; }

    internal double[] WeightArray { get; }

    /// <summary>A rule over the triangle that is exact for polynomials up to the given degree.</summary>
    public static Quadrature OnTriangle(int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        return Rules.GetOrAdd((-1, degree), _ => new Quadrature(
            SymmetricRules.OfDegree(degree) ?? [.. ThreeQuadrilaterals(degree)]
        ));
    }

    /// <summary>The Gauss–Legendre rule along side 0, 1 or 2 that is exact up to the given degree.</summary>
    public static Quadrature OnSide(int side, int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(side);
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        return Rules.GetOrAdd((side, degree), _ => new Quadrature([
            .. Gauss(degree).Select(entry => (ReferenceTriangle.OnSide(side, entry.Point), entry.Weight)),
        ]));
    }

    /// <summary>The Gauss–Legendre rule on [0, 1].</summary>
    internal static (double Point, double Weight)[] Gauss(int degree)
    {
        var count = degree / 2 + 1;
        if (count == 1)
            return [(0.5, 1)];
        var rule = new GaussLegendreRule(0, 1, count);
        return [.. rule.Abscissas.Zip(rule.Weights).OrderBy(entry => entry.First)];
    }

    /// <summary>Gauss products on the three quadrilaterals between the centroid and the vertices.</summary>
    private static IEnumerable<(Vector2D, double)> ThreeQuadrilaterals(int degree)
    {
        var line = Gauss(degree + 1);
        foreach (var (s, sWeight) in line)
        {
            foreach (var (t, tWeight) in line)
            {
                var a = s / 2 - s * t / 6;
                var b = t / 2 - s * t / 6;
                var weight = sWeight * tWeight * (3 - s - t) / 6;
                yield return ((a, b), weight);
                yield return ((b, 1 - a - b), weight);
                yield return ((1 - a - b, a), weight);
            }
        }
    }
}
