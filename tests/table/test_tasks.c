/* What the columns and settings of a task table mean. Times in a model are in ticks. */
#include "support/table_case.h"

START_TEST(absent_cells_get_their_defaults)
{
    EXPECT_TABLES(
        MODEL_HOLDS,
        {"task,wcet,period\na,1,10\n", "t cores=1 horizon=10 scale=10 tick=1 none\na periodic C=1 "
                                       "D=10 T=10/1 gaps=10..10 O=0 core=0\n"},
        {"task,wcet,min_interarrival\na,1,10\n", "a sporadic C=1 D=10 T=10/1 gaps=10..20 "},
        {"task,wcet,type,period\na,1,aperiodic,10\n", "a aperiodic C=1 D=10 T=10/1 gaps=10..20 "},
        {"task,wcet,type,period,pmin,pmax\na,1,interrupt,11,10,12\n",
         "a sporadic C=1 D=10 T=10/1 gaps=10..12 "},
        {"task,wcet,period,deadline,triggers\na,1,10,7,b\nb,1,50,,c\nc,1\n", "c sporadic C=1 D=7 "},
        {"task,wcet,period,triggers\na,1,10,c\nb,1,5,c\nc,1\n", "c sporadic C=1 D=5 "},
        {"task,wcet,period,resources,triggers,above\na,1,10,,none,N/A\n", "core=0\n"});
}
END_TEST

START_TEST(every_column_is_read)
{
    EXPECT_TABLES(
        MODEL_HOLDS,
        {"task,wcet,period,offset,deadline,deadline_type,preemptive,core\na,1,10,3,25,soft,no,2\n",
         "a periodic C=1 D=25 T=10/1 gaps=10..10 O=3 core=2 soft nonpreemptive\n"},
        {"task,wcet,period,resources,triggers,above\na,1,10,x; y;x,b,b;b\nb,1,,y;x\n",
         "core=0 holds=0 holds=1 triggers=1 above=1\nb sporadic C=1 D=10 T=0/0 gaps=0..0 O=0 "
         "core=0 holds=1 holds=0\n"},
        {"subject,task,wcet,period\nx,a,1,10\ny,a,2,20\nx,b,3,30\n",
         "b periodic C=3 D=30 T=30/1 gaps=30..30 O=0 core=0\ny cores=1"});
}
END_TEST

START_TEST(titles_have_other_names)
{
    EXPECT_TABLES(MODEL_HOLDS,
                  {"Name,Kind,C,T,D,Prio\na,sporadic,1,10,8,3\n", "a sporadic C=1 D=8 T=10/1 "},
                  {"TASK,Execution Time,Min Interarrival,Resource\na,2,10,x\nb,2,20,x\n",
                   "C=2 D=10 T=10/1 gaps=10..20 O=0 core=0 holds=0"},
                  {"name,task,c,wcet,period\nx,a,,1,10\n", "a periodic C=1 "},
                  {"task,wcet,period,Preemptive (y/n)\na,1,10,n\n", "nonpreemptive"},
                  {"task,wcet,period,note,file,owner\na,1,10,x,y,z\n", "a periodic C=1 D=10 "},
                  {"Task ID,Task Name,WCET min,WCET max,Task Period "
                   "(ms),Dependency,Trigger\n7,x,1,2,10,1,8.0\n8,7,1,3,-1,1.0,-1.0\n",
                   "x periodic C=2 D=10 T=10/1 gaps=10..10 O=0 core=0 holds=0 triggers=1 bcet=1\n7 "
                   "sporadic C=3 D=10 T=0/0 gaps=0..0 O=0 core=0 holds=0 bcet=1\n"});
}
END_TEST

START_TEST(units_follow_a_value_or_a_title)
{
    EXPECT_TABLES(
        WRITTEN_AS,
        {"task,wcet,period\na,250us,1.5 s\n",
         "subject,task,wcet,period,priority\nt,a,0.25,1500,1\n"},
        {"task,wcet_us,Period [\u00b5s]\na,250,2 ms\n",
         "subject,task,wcet,period,priority\nt,a,0.25,2,1\n"},
        {"task,wcetNs,period in s\na,1,1\u00a0s\n",
         "subject,task,wcet,period,priority\nt,a,0.000001,1000,1\n"},
        {"task,wcet,Task Period (ms)\na,1,10\n", "subject,task,wcet,period,priority\nt,a,1,10,1\n"},
        {"task,wcet_us,period_us,offset\na,5,10,0\n",
         "subject,task,wcet,period,offset,priority\nt,a,0.005,0.01,0,1\n"});
}
END_TEST

START_TEST(a_rate_keeps_its_exact_period)
{
    EXPECT_TABLES(MODEL_HOLDS,
                  {"task,wcet,rate_hz\na,1,3\n",
                   "horizon=1000000 scale=333333 tick=0.001 none\na periodic "
                   "C=1000 D=333333 T=1000000/3 gaps=333333..333334 "},
                  {"task,wcet,Rate (Hz),tick\na,1,0.1,0.5\n", "T=20000/1 "},
                  {"task,wcet,rate_hz,period\na,1,3,333\n", "T=333000/1 "},
                  {"task,wcet,rate_hz,type\na,1,3,sporadic\n", "gaps=333333..666666 "});
}
END_TEST

START_TEST(settings_are_columns)
{
    EXPECT_TABLES(MODEL_HOLDS,
                  {"task,wcet,period,cores,horizon,tick,scale,protocol,overlap\na,1,10,,1 "
                   "s\nb,1,10,3,1000,0.5,4,Ceiling,TRUE\n",
                   "t cores=3 horizon=2000 scale=8 tick=0.5 ceiling overlap\n"},
                  {"task,wcet,period,core\na,1,10,3\nb,1,10,0\n", "cores=4 "},
                  {"task,wcet,period\na,100,1000\n", "tick=1 "},
                  {"task,wcet,period\na,0.25,10.0000\n", "tick=0.01 "},
                  {"task,wcet,period,horizon\na,1,10,20.5\n", "horizon=205 scale=100 tick=0.1 "},
                  {"task,wcet,period,deadline\na,1,10,30\nb,1,20,15\n", "scale=15 "});
}
END_TEST

START_TEST(priorities_rank_the_tasks)
{
    EXPECT_TABLES(WRITTEN_AS,
                  {"task,wcet,period\na,1,20\nb,1,10\nc,1,20\n",
                   "subject,task,wcet,period,priority\nt,a,1,20,2\nt,b,1,10,3\nt,c,1,20,1\n"},
                  {"task,wcet,period,highest\na,1,20,min\nb,1,10\n",
                   "subject,task,wcet,period,highest,priority\nt,a,1,20,min,2\nt,b,1,10,min,1\n"},
                  {"task,wcet,period,priority\na,1,20,-1\nb,1,10,70.0\n",
                   "subject,task,wcet,period,priority\nt,a,1,20,-1\nt,b,1,10,70\n"},
                  {"task,wcet,period,priority\na,1,20,5\nb,1,10,5\n",
                   "subject,task,wcet,period,priority\nt,a,1,20,5\nt,b,1,10,5\n"},
                  {"task,wcet,period,priority\na,1,5\nb,1,10,-4611686018427387904\n",
                   "subject,task,wcet,period,priority\nt,a,1,5,1\nt,b,1,10,2\n"});
    EXPECT_TABLES(MODEL_HOLDS, {"task,wcet,period,priority\na,1,10,1\nb,1,10,2\n", "none\nb "},
                  {"task,wcet,period,priority,highest\na,1,10,2,min\nb,1,10,1\n", "none\nb "});
}
END_TEST

START_TEST(other_columns_are_carried_along)
{
    EXPECT_TABLES(
        WRITTEN_AS,
        {"note,task,wcet,,period,note,\n\"x, \"\"y\"\"\",a,1,,10,1.50,\n",
         "subject,note,task,wcet,period,note,priority\nt,\"x, \"\"y\"\"\",a,1,10,1.50,1\n"},
        {"task,wcet,period,n,n\na,1,10,1,2\ntask,m,n,wcet,period\nb,3,4,1,20\ntask,wcet,period,n,n,"
         "n\nc,1,30,5,6,7\n",
         "subject,task,wcet,period,n,n,m,n,priority\nt,a,1,10,1,2,,,3\nt,b,1,20,4,,3,,2\nt,c,1,30,"
         "5,6,,7,1\n"},
        {"task,,wcet,period,sequence\na,x,1,10,7\n",
         "subject,task,,wcet,period,sequence,priority\nt,a,x,1,10,7,1\n"});
}
END_TEST

START_TEST(names_stay_text)
{
    EXPECT_TABLES(WRITTEN_AS,
                  {"task,wcet,period,triggers\n=a,1,10,@b;-\n@b,1\n-,1\n",
                   "subject,task,wcet,period,triggers,priority\nt,'=a,1,10,'@b;-,3\nt,'@b,1,,,2\nt,"
                   "'-,1,,,1\n"},
                  {"subject,task,wcet,period\n\"'+x,y\",`a` $(b) <b>/'c',1,10\n",
                   "subject,task,wcet,period,priority\n\"'+x,y\",`a` $(b) <b>/'c',1,10,1\n"},
                  {"task,subject,wcet,period\n\"a\nb\",#1,1,10\n",
                   "subject,task,wcet,period,priority\n\"#1\",\"a\nb\",1,10,1\n"});
    EXPECT_TABLES(MODEL_HOLDS, {"task,wcet,period\n''=a,1,10\n", "\n'=a periodic"},
                  {"task,wcet,period\n'a,1,10\n", "\n'a periodic"});
}
END_TEST

SUITE("tasks", absent_cells_get_their_defaults, every_column_is_read, titles_have_other_names,
      units_follow_a_value_or_a_title, a_rate_keeps_its_exact_period, settings_are_columns,
      priorities_rank_the_tasks, other_columns_are_carried_along, names_stay_text)
