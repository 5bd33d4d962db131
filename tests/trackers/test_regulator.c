#include "trackers/regulator.h"

#include "support/check.h"

Test(mpc_regulator, the_cost_to_go_solves_the_riccati_equation)
{
    const RegulatorWeights cases[] = {{1, 0, 0.001}, {1, 1, 0.02}, {0.01, 100, 3}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        FinalWeights p = regulator_final_cost(cases[c], 1);
        const double q[] = {cases[c].error, cases[c].rate, 0};
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                double flow = (i > 0 ? p.at[i - 1][j] : 0) + (j > 0 ? p.at[i][j - 1] : 0);
                double control = p.at[i][2] * p.at[j][2] / cases[c].jerk;
                assert_near(flow + (i == j ? q[i] : 0), control, 0.01 * control);
            }
        }
    }
}
