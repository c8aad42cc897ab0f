using System.Numerics.Tensors;

namespace FemCore.Verification;

/// <summary>Solves for one monomial and, if the solution is another, finds out why.</summary>
internal sealed class ExactnessCheck(FunctionSpace space, Monomial monomial, Form form, Constraints? constraints)
{
    private const string NotUnique =
        "Its solution is not unique: the matrix is singular, as when a boundary condition is missing.";

    // A residual that is this small beside its terms is round-off.
    private const double Balance = 1e-10;

    private string Subject =>
        space.Components.Count > 1 ? Invariant($"{monomial} in component {monomial.Component}") : monomial.ToString();

    public void Run(double tolerance)
    {
        var exact = Interpolate();
        if (constraints?.Rules.Count == space.DofCount)
            throw new VerificationException(
                "The constraints fix every dof, so the form is not tested. Use a finer mesh."
            );

        using var solver = new FormSolver(space, constraints);
        var error = Solve(solver) - exact;
        var largestError = tolerance * exact.LargestMagnitude;
        if (error.LargestMagnitude <= largestError)
            return;
        var meetsConstraints = (solver.Constrain(exact) - exact).LargestMagnitude <= largestError;
        var place = space.Positions[TensorPrimitives.IndexOfMaxMagnitude(error.Values)];
        throw new VerificationException(
            Invariant($"The form is not exact for {Subject}: ")
                + Invariant($"the solution is off by {error.LargestMagnitude:0.0e+0} at {place}. ")
                + Cause(exact, meetsConstraints)
        );
    }

    private Field Interpolate()
    {
        var values = new double[space.DofCount];
        var component = Field.Interpolate(space.Components[monomial.Component], point =>
            monomial.Value(point.Position)
        );
        component.Values.CopyTo(values, space.Offsets[monomial.Component]);
        return new Field(values, space);
    }

    private Field Solve(FormSolver solver)
    {
        try
        {
            return solver.Solve(form);
        }
        catch (ArithmeticException exception) when (exception is FactorisationException or ConvergenceException)
        {
            throw new VerificationException($"The form cannot be solved for {Subject}. {exception.Message}", exception);
        }
    }

    private string Cause(Field exact, bool meetsConstraints)
    {
        var mesh = space.Mesh;
        if (mesh.PeriodicSides.Count > 0 && !monomial.IsConstant)
            return "The mesh is periodic, and a monomial may jump at its seam. "
                + "Check the form on a mesh without periodic sides.";
        if (Enumerable.Range(0, mesh.Cells.Count).Any(mesh.Geometry.IsCurved) && !monomial.IsConstant)
            return "The mesh has curved cells, on which neither the space nor the quadrature is exact for polynomials. "
                + "Check the form on straight ones.";
        if (!meetsConstraints)
            return "The monomial does not meet the constraints, which should give its own values.";
        if (constraints?.Modes.Count > 0)
            return "The constraints remove a mode, so the solution may differ from the monomial by a multiple of it.";
        if (IsSingular(exact))
            return NotUnique;
        return form.QuadratureDegree < 2 * space.Degree
            ? "The quadrature may be too coarse, or a consistency term may be missing or have the wrong sign."
            : "A consistency term may be missing or have the wrong sign, or a boundary may lack its condition.";
    }

    /// <summary>Whether the monomial solves the equations as well as the solution that was found.</summary>
    private bool IsSingular(Field exact)
    {
        var assembler = new Assembler(space, constraints);
        var residual = assembler.Unknowns.Gather(assembler.AssembleResidual(form, exact));
        var largestEntry = assembler.AssembleMatrix(form).ValueArray.Select(Math.Abs).DefaultIfEmpty().Max();
        return residual.All(value => Math.Abs(value) <= Balance * largestEntry * exact.LargestMagnitude);
    }
}
