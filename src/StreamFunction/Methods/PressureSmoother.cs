namespace StreamFunction;

/// <summary>
/// Projects the pressure of one flow after another onto a continuous space. Its jumps between cells are errors, which
/// would make a frictional material yield at random.
/// </summary>
internal sealed class PressureSmoother : IDisposable
{
    private readonly Assembler assembler;
    private readonly Factorisation mass;
    private RecoveryBasis? basis;
    private FittedConstants? constants;

    public PressureSmoother(Discretisation method)
    {
        assembler = new Assembler(FunctionSpace.Continuous(method.Space.Mesh, Math.Max(1, method.Degree - 2)));
        var matrix = assembler.AssembleMatrix(
            new Form
            {
                Kind = MatrixKind.SymmetricPositiveDefinite,
                Cells = (point, local) => local.Add(1, point.Value, point.Value),
            }
        );
        mass = LinearSolver.Managed.Analyse(matrix.Pattern);
        mass.Factorise(matrix);
    }

    public Field Of(Discretisation method, Field unknowns, Func<Coefficients> coefficients, string datum)
    {
        var rough = method is RipgDiscretisation ripg
            ? Recover(ripg, coefficients())
            : method.Pressure(unknowns, coefficients);
        var level = method.Boundary.Opening(piece: 0) is null ? MeanOn(datum, rough, method) : 0;
        var load = assembler.AssembleLoad(
            new Form { Cells = (point, local) => local.AddLoad(rough.Value(point) - level, point.Value) }
        );
        return assembler.ToField(mass.Solve(load));
    }

    public void Dispose()
    {
        mass.Dispose();
        constants?.Dispose();
    }

    private static double MeanOn(string boundary, Field pressure, Discretisation method)
    {
        return Along(facet => pressure.Value(facet.Here)) / Along(_ => 1);

        double Along(Func<FacetPoint, double> integrand) =>
            method.Space.Mesh.Integrate(method.Space.Mesh.BoundaryFacets(boundary), method.QuadratureDegree, facet =>
                method.Kinematics.Weight(facet.Position) * integrand(facet)
            );
    }

    private Field Recover(RipgDiscretisation method, Coefficients coefficients)
    {
        basis ??= new RecoveryBasis(method.Space);
        constants ??= new FittedConstants(method.Boundary);
        return new PressureRecovery(method, coefficients, basis).Recover(constants.Find);
    }
}
