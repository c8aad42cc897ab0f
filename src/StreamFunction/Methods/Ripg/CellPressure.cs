using MathNet.Numerics.LinearAlgebra;

namespace StreamFunction;

/// <summary>
/// The equations ∮ λ v·n − ∫ P div v = residual(v) on one cell, solved for the pressure P and the normal stress −λ. The
/// test functions v are Piola-mapped, so the equations are the same on every cell and are inverted once.
/// </summary>
internal sealed class CellPressure
{
    private const int Sides = 3;

    private readonly int degree;
    private readonly LagrangeElement test;
    private readonly LagrangeElement pressure;

    // A row for each component of each test function, and one that picks a solution. A column for P at each node, and
    // then for λ at each Gauss point of each side.
    private readonly Matrix<double> system;

    /// <summary>Inverts the equations for a stream function of the given degree.</summary>
    public CellPressure(int degree)
    {
        this.degree = degree;
        test = LagrangeElement.OfDegree(degree - 1);
        pressure = LagrangeElement.OfDegree(degree - 2);
        system = Matrix<double>.Build.Dense(2 * TestCount + 1, NodeCount + Sides * degree);
        AddPressures();
        for (var side = 0; side < Sides; side++)
            AddNormalStresses(side);

        // The solutions differ by a constant in both P and λ. This row asks for the one with P = 0 at the first node.
        system[2 * TestCount, 0] = 1;

        // MathNet's Householder QR and its products of matrices wait for the thread pool, whose threads may all be
        // waiting for this pressure.
        var factors = system.GramSchmidt();
        var transposedR = factors.R.Transpose().LU();
        PressureWeights = [.. Enumerable.Range(0, NodeCount).Select(node => WeightsOnResiduals(AtNode(node)))];
        NormalStressWeights = [.. Enumerable.Range(0, Sides).Select(side => WeightsOnResiduals(MeanOnSide(side)))];

        // The least-squares solution is R⁻¹ Qᵀ r, so an output o of it is (Q R⁻ᵀ o)·r.
        double[] WeightsOnResiduals(Vector<double> output)
        {
            var inBasis = transposedR.Solve(output);
            return [.. factors.Q.EnumerateRows().Take(2 * TestCount).Select(inBasis.DotProduct)];
        }
    }

    /// <summary>For each node, what multiplies a cell's residuals to give P there.</summary>
    public double[][] PressureWeights { get; }

    /// <summary>For each side, what multiplies them to give the mean of λ there.</summary>
    public double[][] NormalStressWeights { get; }

    private int TestCount => test.Nodes.Count;

    private int NodeCount => pressure.Nodes.Count;

    private Quadrature OnSide(int side) => Quadrature.OnSide(side, 2 * degree - 1);

    private int ColumnOf(int side, int point) => NodeCount + side * degree + point;

    private Vector<double> AtNode(int node) => Vector<double>.Build.DenseOfIndexed(system.ColumnCount, [(node, 1.0)]);

    private Vector<double> MeanOnSide(int side) =>
        Vector<double>.Build.DenseOfIndexed(
            system.ColumnCount,
            OnSide(side).Weights.Select((weight, point) => (ColumnOf(side, point), weight))
        );

    /// <summary>−∫ P div v. The weights of a rule add up to 1, and the reference triangle has the area 1/2.</summary>
    private void AddPressures()
    {
        var rule = Quadrature.OnTriangle(2 * degree);
        foreach (var (point, weight) in rule.Points.Zip(rule.Weights))
        {
            var tests = test.Evaluate(point);
            foreach (var (node, basis) in pressure.Evaluate(point).Index())
                AddColumn(node, tests.Select(function => -weight / 2 * basis.Value * function.Gradient));
        }
    }

    /// <summary>∮ λ v·n along one side, whose normal here is as long as the side.</summary>
    private void AddNormalStresses(int side)
    {
        var rule = OnSide(side);
        var normal = (ReferenceTriangle.OnSide(side, 0) - ReferenceTriangle.OnSide(side, 1)).Perpendicular();
        for (var point = 0; point < degree; point++)
            AddColumn(
                ColumnOf(side, point),
                test.Evaluate(rule.Points[point]).Select(function => rule.Weights[point] * function.Value * normal)
            );
    }

    /// <summary>Takes one vector for each scalar test function, whose two components go to its two rows.</summary>
    private void AddColumn(int column, IEnumerable<Vector2D> entries)
    {
        foreach (var (row, entry) in entries.Index())
        {
            system[row, column] += entry.X;
            system[TestCount + row, column] += entry.Y;
        }
    }
}
