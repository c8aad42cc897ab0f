namespace Geodynamics;

/// <summary>
/// The weight of the column above each point, on any mesh and under any gravity: the P that is zero on the top and
/// meets d·∇P = ρ |g| in the sense of least squares, where d points down. It is safe to share between threads.
/// </summary>
internal sealed class Overburden(Mesh mesh, Gravity gravity, string top)
{
    // So little coupling across the columns gives a value to one that does not reach the top, and changes no other.
    private const double Sideways = 1e-9;

    private readonly Lock gate = new();
    private (Assembler Assembler, Factorisation Factors)? prepared;

    /// <summary>The weight of a density, in a continuous space of a degree that stays the same.</summary>
    public Field Of(Func<MeshPoint, double> density, int degree)
    {
        var (assembler, factors) = Prepare(degree);
        var load = assembler.AssembleLoad(
            new Form
            {
                Cells = (point, local) =>
                    local.AddLoad(
                        (1 + Sideways) * density(point) * gravity.Acceleration(point.Position),
                        point.Gradient
                    ),
            }
        );
        lock (gate)
            return assembler.ToField(factors.Solve(load));
    }

    /// <summary>
    /// The transpose of <see cref="Of"/>: for weights on the pressure's dofs, what multiplies the density in a unit of
    /// area at the points of the quadrature of twice the degree.
    /// </summary>
    public Func<MeshPoint, double> Transposed(double[] weights, int degree)
    {
        var (assembler, factors) = Prepare(degree);
        using var turn = gate.EnterScope();
        var response = assembler.ToField(factors.Solve([.. assembler.DofOfUnknown.Select(dof => weights[dof])]));
        return point => (1 + Sideways) * gravity.Acceleration(point.Position).Dot(response.Gradient(point));
    }

    private (Assembler, Factorisation) Prepare(int degree)
    {
        using var turn = gate.EnterScope();
        if (prepared is { } known)
            return known;
        if (!mesh.BoundaryNames.Contains(top))
            throw new ArgumentException(
                $"The lithostatic pressure starts at the boundary '{top}', which the mesh lacks. Set the model's Top."
            );

        var space = FunctionSpace.Continuous(mesh, degree);
        var assembler = new Assembler(space, new Constraints(space).Fix(top, _ => 0));
        var matrix = assembler.AssembleMatrix(
            new Form { Kind = MatrixKind.SymmetricPositiveDefinite, Cells = AlongColumns }
        );
        var factors = LinearSolver.Managed.Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        prepared = (assembler, factors);
        return prepared.Value;
    }

    private void AlongColumns(CellPoint point, LocalSystem local)
    {
        var acceleration = gravity.Acceleration(point.Position);
        var downward = point.Gradient.Dot(acceleration.Length > 0 ? acceleration / acceleration.Length : (0, -1));
        local.Add(1, downward, downward);
        local.Add(Sideways, point.Gradient, point.Gradient);
    }
}
