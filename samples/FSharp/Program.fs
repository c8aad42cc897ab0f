// A form, a nonlinear form and a rheology in F#. The program fails unless each meets its reference.
open System
open FemCore
open Geodynamics
open StreamFunction

let space = FunctionSpace.Continuous(Mesh.UnitSquare 8, 4)
let ends = Constraints(space).Fix("left", (fun _ -> 0.0)).Fix("right", (fun _ -> 1.0))

// −∇²u + 2u = 0, which gives sinh(√2 x) / sinh √2.
let reaction =
    Form(
        Cells =
            CellForm(fun point local ->
                local.Add(1.0, point.Gradient, point.Gradient)
                local.Add(1.0, 3.0 * point.Value - point.Value, point.Value))
    )

// −div(exp(u) ∇u) = 0, which gives log(1 + (e − 1) x).
let conduction =
    NonlinearForm(
        Cells =
            CellResidual(fun point u residual -> residual.Add(exp u[point.Value] * u[point.Gradient], point.Gradient))
    )

// Case 4 of Tosi et al. (2015).
let tosi =
    Rheology(fun s -> 2.0 / (exp (log 1e5 * s.Temperature - log 10.0 * s.Depth) + 1.0 / (1e-3 + 1.0 / s.StrainRate)))

let agrees name (computed: float) reference =
    printfn $"%s{name}: %.6f{computed}, and the reference is %.6f{reference}"
    abs (computed / reference - 1.0) < 1e-4

[<EntryPoint>]
let main _ =
    use linear = new FormSolver(space, ends)
    use newton = new NewtonSolver(space, ends)
    let centre = Vector2D(0.5, 0.5)
    let ramp = Field.Interpolate(space, fun point -> point.X)

    let model =
        ConvectionModel(Mesh.UnitSquare(16, 0.7), Rayleigh = 100.0, Viscosity = tosi, Method = Ripg(Degree = 4))

    let results =
        [ agrees "Reaction" (linear.Solve(reaction).Value centre) (sinh (sqrt 0.5) / sinh (sqrt 2.0))
          agrees "Conduction" (newton.Solve(conduction, ramp).Value centre) (log ((1.0 + Math.E) / 2.0))
          agrees "Nu" (model.SolveSteady().Nusselt) 6.615419 ]

    if List.forall id results then 0 else 1
